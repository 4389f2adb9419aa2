# The spectrogram, moved to its centres of gravity in time and frequency.
_target_: baselines.reassigned.reassigned
_label_: Reassigned spectrogram
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
_tune_:
  sigma_samples: [1.5, 3, 6, 12, 24, 48, 96, 192]
