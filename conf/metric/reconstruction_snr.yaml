# The rebuilt signal against the clean one, for methods with coefficients or components.
_target_: experiments.metrics.recovery.reconstruction_snr
_label_: Reconstruction SNR (dB)
_higher_is_better_: true
_pooled_: false  # one exact result, at the cap of 120 dB, would outweigh the rest
