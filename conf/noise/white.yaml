# White Gaussian noise.
_target_: experiments.signals.noise.white
_label_: White noise
snr_db: 7.25
