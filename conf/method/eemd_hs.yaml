# Ensemble empirical mode decomposition with the Hilbert spectrum.
_target_: baselines.eemd_hs.eemd_hs
_label_: EEMD-HS
modes: 6  # as in the paper
trials: 100
noise_sd: 0.2  # of the signal's standard deviation
seed: 0
_tune_:
  modes: [1, 2, 3, 6]
