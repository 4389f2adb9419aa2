# Second-order synchrosqueezing, with each column's window chosen by local Rényi entropy.
_target_: baselines.adaptive_sst.adaptive_sst
_label_: Adaptive SST
sigma: null  # the middle window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
octaves: 2.0  # from the shortest window to the longest
windows: 5
neighbourhood: 4.0  # of the entropy, each way, in the middle window's standard deviations
alpha: 0.6  # the entropy's order
threshold: 0.0  # in standard deviations of the noise in a coefficient
_tune_:
  sigma_samples: [1.6, 2.5, 4, 6, 9, 14, 22, 36, 72, 144]
  threshold: [0.0, 1.0, 1.5, 2.0, 2.5, 3.2, 4.5, 7.0]
  octaves: [0.25, 0.5, 1.0, 2.0, 4.0]
  neighbourhood: [0.0, 1.0, 4.0, 16.0]
  alpha: [0.15, 0.3, 0.6, 1.2, 2.4]
_limits_:
  octaves: [0.1, 8.0]
  neighbourhood: [0.0, 64.0]
  alpha: [0.05, 10.0]
