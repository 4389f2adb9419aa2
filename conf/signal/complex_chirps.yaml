# IQ data: chirps of both signs, one of which crosses 0 Hz.
_target_: experiments.signals.bank.complex_chirps
_label_: Complex chirps
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 1000.0
