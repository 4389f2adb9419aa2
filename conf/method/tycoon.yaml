# The paper's algorithm: one chirp rate α(t) for all frequencies.
_target_: tycoon.grid.transform.transform
_label_: Tycoon
lam: 0.99
gamma: 1.0e-3
mu: null  # null: lowered until the residual meets the noise level
stop: capped  # `paper` stops there even in heavy noise, with a nearly empty picture
noise: null  # null: estimated from the signal
