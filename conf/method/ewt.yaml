# The empirical wavelet transform with the Hilbert spectrum. Needs the extra `rivals`.
_target_: baselines.ewt.ewt
_label_: EWT-HS
_requires_: pyewt
_count_: modes
modes: 3  # peaks of the spectrum
detect: locmaxmin  # where the spectrum is cut; or locmax, or scalespace, which ignores modes
smoothing: 0.005  # of the spectrum, as a share of the sampling rate
threshold: 0.0  # in standard deviations of the noise in a coefficient
_tune_:
  modes: [1, 2, 3, 4, 5, 6, 9, 14, 22, 35, 60, 100]
  smoothing: [0.0, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1]
  detect: [locmax, locmaxmin, scalespace]
  threshold: [0.0, 0.5, 1.0, 1.5, 2.2, 3.2, 4.5, 7.0]
_limits_:
  modes: [1, 300]
  smoothing: [0.0, 0.5]
