# Complete ensemble EMD with adaptive noise, with the Hilbert spectrum.
_target_: baselines.ceemdan_hs.ceemdan_hs
_label_: CEEMDAN-HS
modes: 6
trials: 100
noise_sd: 0.2  # of the standard deviation of what is left at each stage
seed: 0
threshold: 0.0  # in standard deviations of the noise in a coefficient
_tune_:
  modes: [1, 2, 3, 4, 5, 6, 9]
  noise_sd: [0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6]
  threshold: [0.0, 0.5, 1.0, 1.5, 2.2, 3.2]
