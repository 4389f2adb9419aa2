# Two steady tones about 0.015 fs apart.
_target_: experiments.signals.bank.close_tones
_label_: Close tones
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 10.0
