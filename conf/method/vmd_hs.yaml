# Variational mode decomposition with the Hilbert spectrum.
_target_: baselines.vmd_hs.vmd_hs
_label_: VMD-HS
modes: 3
alpha: 200.0  # a mode's half-width is fs / sqrt(alpha)
_tune_:
  modes: [1, 2, 3, 4, 6, 9, 14]
  alpha: [2.0, 10.0, 50.0, 300.0, 2000.0, 20000.0, 200000.0]
