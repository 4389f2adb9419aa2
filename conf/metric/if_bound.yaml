# The least mean squared error of an unbiased estimate that knows the form of the phase, in white noise.
_target_: experiments.metrics.efficiency.if_bound
_label_: Cramér–Rao bound
_higher_is_better_: null
_pooled_: false
margin: 0.1  # of the signal, left out at each end
