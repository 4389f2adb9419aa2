# The mean squared error of the instantaneous frequency, over all draws.
_target_: experiments.metrics.efficiency.if_mse
_label_: IF MSE (Hz²)
_needs_modes_: true  # a bare picture gives its ridges
_higher_is_better_: false
_pooled_: false  # it grows with the sampling rate
_bound_: if_bound
margin: 0.1  # of the signal, left out at each end
