# The synchrosqueezed STFT. The paper's window is sigma: 1.0, at 10 Hz.
_target_: baselines.sst.sst
_label_: SST
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
stretch: 1.0  # multiplies sigma
_tune_:
  stretch: [0.5, 0.7, 1.0, 1.4, 2.0]
