# Gaussian noise whose power falls as a power of frequency.
_target_: experiments.signals.noise.coloured
_label_: Coloured noise
snr_db: 7.25
exponent: 1.0  # 1 is pink, 2 brown, -1 blue
