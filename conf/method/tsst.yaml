# Synchrosqueezing along time, for impulses and dispersive waves.
_target_: baselines.tsst.tsst
_label_: Time-reassigned SST
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
order: 1  # 2 is exact for a linear group delay too
threshold: 0.0  # in standard deviations of the noise in a coefficient
_tune_:
  sigma_samples: [1.5, 2.5, 4, 6, 9, 14, 22, 36, 60, 100, 192]
  order: [1, 2]
  threshold: [0.0, 1.0, 1.5, 2.0, 2.5, 3.2, 4.5, 7.0]
_limits_:
  order: [1, 2]
