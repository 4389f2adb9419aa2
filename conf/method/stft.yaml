# The spectrogram. The paper's window is sigma: 1.0, at 10 Hz.
# For another shape than the Gaussian, add one of SciPy's: +methods.stft.window=hann, or [kaiser,8].
_target_: baselines.stft.stft
_label_: STFT
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
threshold: 0.0  # in standard deviations of the noise in a coefficient
_tune_:
  sigma: [null]  # an experiment may have set it
  sigma_samples: [1.5, 2.5, 4, 6, 9, 14, 22, 36, 60, 100, 192]
  threshold: [0.0, 1.0, 1.5, 2.0, 2.5, 3.2, 4.5, 7.0]
