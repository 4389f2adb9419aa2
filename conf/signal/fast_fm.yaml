# One tone that swings over half the band every 21 samples or so.
_target_: experiments.signals.bank.fast_fm
_label_: Fast FM
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 10.0
