# Five struck notes: sharp attacks and exponential decays.
_target_: experiments.signals.bank.damped_tones
_label_: Damped tones
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 8000.0
