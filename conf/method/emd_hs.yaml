# Empirical mode decomposition with the Hilbert spectrum.
_target_: baselines.emd_hs.emd_hs
_label_: EMD-HS
modes: 6  # as in the paper
_tune_:
  modes: [1, 2, 3, 4, 6, 9]
