# Each true frequency against the one matched to it, for methods with components.
_target_: experiments.metrics.recovery.if_error
_label_: IF error (Hz)
_higher_is_better_: false
_pooled_: false  # it grows with the sampling rate
