# Three tones that start and stop abruptly.
_target_: experiments.signals.bank.start_stop
_label_: Start and stop
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 50.0
