# Two tones in the lowest twelfth of the band.
_target_: experiments.signals.bank.oversampled
_label_: Oversampled
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 250.0
