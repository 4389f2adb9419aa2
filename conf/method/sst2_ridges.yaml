# Ridges followed through the second-order SST, as components.
_target_: baselines.sst2_ridges.sst2_ridges
_label_: SST2 ridges
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
stretch: 1.0  # multiplies sigma
ridges: 8  # at most; it stops at the first that is lost in the noise
penalty: 1.0  # on a ridge's moves in frequency
_tune_:
  stretch: [0.5, 0.7, 1.0, 1.4, 2.0]
