# The spectrogram. The paper's window is sigma: 1.0, at 10 Hz.
_target_: baselines.stft.stft
_label_: STFT
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
_tune_:
  sigma: [null]  # an experiment may have set it
  sigma_samples: [1.5, 3, 6, 12, 24, 48, 96, 192]
