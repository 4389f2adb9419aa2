# White Gaussian noise with rare, large spikes.
_target_: experiments.signals.noise.impulsive
_label_: Impulsive noise
snr_db: 7.25
fraction: 0.02  # of the samples are spikes
height: 15.0  # a spike's standard deviation over that of the rest
