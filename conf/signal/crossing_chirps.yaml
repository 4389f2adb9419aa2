# A rising and a falling chirp that cross.
_target_: experiments.signals.bank.crossing_chirps
_label_: Crossing chirps
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 100.0
