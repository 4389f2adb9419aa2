# Coloured noise that comes in bursts.
_target_: experiments.signals.noise.bursts
_label_: Coloured bursts
snr_db: 7.25
exponent: 1.0  # 1 is pink, 2 brown, -1 blue
fraction: 0.2  # of the time is in bursts
height: 5.0  # a burst's standard deviation over that of the rest
length: 50  # samples in a burst
