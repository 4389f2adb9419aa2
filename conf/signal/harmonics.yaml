# Five or six harmonics with vibrato.
_target_: experiments.signals.bank.harmonics
_label_: Harmonics
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 8000.0
