# A control: one ridge of a spectrogram, within the range of rates.
_target_: baselines.viterbi_ridge.viterbi_ridge
_label_: Viterbi ridge
sigma: null  # the Gaussian window's standard deviation in seconds; null chooses it from the signal
sigma_samples: null  # the same in samples, instead; it suits any rate, so it is the one tuned
penalty: null  # on the ridge's moves; null is the ridge rule's own
_tune_:
  sigma_samples: [12, 24, 48, 96, 192, 384]
  penalty: [30, 100, 300, 1000, 3000]
