# The mean squared error of the instantaneous frequency, over the draws that are not lost.
_target_: experiments.metrics.efficiency.if_mse
_label_: IF MSE if not lost (Hz²)
_needs_modes_: true  # a bare picture gives its ridges
_higher_is_better_: false
_pooled_: false
_bound_: if_bound
_partial_: true  # a lost draw has no score
margin: 0.1  # of the signal, left out at each end
lost_beyond: 0.01  # the root of the mean squared error, as a share of the sampling rate
