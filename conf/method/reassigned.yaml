# The spectrogram, moved to its centres of gravity in time and frequency.
_target_: baselines.reassigned.reassigned
_label_: Reassigned spectrogram
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
stretch: 1.0  # multiplies sigma
_tune_:
  stretch: [0.5, 0.7, 1.0, 1.4, 2.0]
