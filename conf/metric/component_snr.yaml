# Each true component against the one matched to it, for methods with components.
_target_: experiments.metrics.recovery.component_snr
_label_: Component SNR (dB)
_higher_is_better_: true
_pooled_: false  # one exact result, at the cap of 120 dB, would outweigh the rest
