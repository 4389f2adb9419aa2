# A control: the spectrogram, squared. What it gains over stft, a metric gives for contrast alone.
_target_: baselines.squared_stft.squared_stft
_label_: Squared STFT
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
_tune_:
  sigma_samples: [1.5, 3, 6, 12, 24, 48, 96, 192]
