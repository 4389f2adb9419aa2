# Synchrosqueezing that corrects for the local chirp rate.
_target_: baselines.sst2.sst2
_label_: Second-order SST
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
stretch: 1.0  # multiplies sigma
_tune_:
  stretch: [0.5, 0.7, 1.0, 1.4, 2.0]
