# Denoising: shrink the STFT's coefficients by the non-negative garrote.
_target_: baselines.stft_garrote.stft_garrote
_label_: STFT, garrote
threshold: 2.0  # times the noise's root mean square
noise: null  # standard deviation; null takes it from the median coefficient
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
_tune_:
  sigma_samples: [1, 2, 3, 4.5, 7, 12, 24, 48, 96, 192]
  threshold: [0.3, 0.6, 1.0, 1.3, 1.6, 2.0, 3.0]
