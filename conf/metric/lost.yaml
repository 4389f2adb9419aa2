# 1 if the frequency's root mean squared error is over 1% of the sampling rate. Its mean is a rate.
_target_: experiments.metrics.efficiency.lost
_label_: Lost draws
_needs_modes_: true  # a bare picture gives its ridges
_higher_is_better_: false
_rate_: true
_threshold_: 0.05  # the threshold SNR is the least from which no more are lost
margin: 0.1  # of the signal, left out at each end
lost_beyond: 0.01  # the root of the mean squared error, as a share of the sampling rate
