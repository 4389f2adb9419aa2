# One tone far weaker than another.
_target_: experiments.signals.bank.weak_component
_label_: Weak component
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 1000.0
below_db: 26.0
