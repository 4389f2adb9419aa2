# Denoising: keep the STFT's coefficients above a threshold.
_target_: baselines.stft_hard.stft_hard
_label_: STFT, hard threshold
threshold: 3.0  # times the noise's root mean square
noise: null  # standard deviation; null takes it from the median coefficient
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
_tune_:
  sigma_samples: [1, 2, 3, 4.5, 7, 12, 24, 48, 96, 192]
  threshold: [0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0]
