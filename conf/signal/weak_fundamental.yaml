# A non-sinusoidal wave whose fundamental is far weaker than its harmonics.
_target_: experiments.signals.bank.weak_fundamental
_label_: Weak fundamental
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 100.0
