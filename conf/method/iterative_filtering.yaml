# Fast iterative filtering with the Hilbert spectrum. Needs the extra `rivals`, and Python 3.12 or earlier.
_target_: baselines.iterative_filtering.iterative_filtering
_label_: FIF-HS
_requires_: fifpy
modes: 6
xi: 2.0  # the moving average reaches 2 xi gaps between extrema, each way
alpha: 30.0  # the percentile of the gaps that is taken
delta: 0.001  # sifting stops when it removes less than this share of the energy
iterations: 200
threshold: 0.0  # in standard deviations of the noise in a coefficient
_tune_:
  xi: [0.8, 1.1, 1.3, 1.6, 2.0, 2.5, 3.2, 5.0, 8.0]
  alpha: [0.0, 10.0, 30.0, 50.0, 70.0, 90.0, 100.0]
  modes: [1, 2, 3, 4, 5, 6, 9, 14]
  delta: [0.000001, 0.00001, 0.0001, 0.001, 0.01, 0.1]
  iterations: [20, 200, 2000]
  threshold: [0.0, 0.5, 1.0, 1.5, 2.2, 3.2]
_limits_:
  iterations: [2, 2000]
  xi: [0.6, 20.0]
  alpha: [0.0, 100.0]
  delta: [0.0, 0.5]
