# Two wavering tones under random envelopes.
_target_: experiments.signals.bank.random_am
_label_: Random AM
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 100.0
