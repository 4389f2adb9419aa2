# Two tones whose amplitudes swing by half every 50 to 65 samples.
_target_: experiments.signals.bank.periodic_am
_label_: Periodic AM
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 100.0
