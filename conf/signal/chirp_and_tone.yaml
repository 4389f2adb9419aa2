# A chirp from 20 to 50 Hz beside an 80 Hz tone.
_target_: experiments.signals.bank.chirp_and_tone
_label_: Chirp and tone
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 250.0
