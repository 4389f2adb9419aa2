# Synchrosqueezing averaged over random mixtures of Hermite windows.
_target_: baselines.conceft.conceft
_label_: ConceFT
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
stretch: 1.0  # multiplies sigma
tapers: 2
mixtures: 20
seed: 0
_tune_:
  stretch: [0.5, 0.7, 1.0, 1.4, 2.0]
