# The paper's algorithm with its own Fourier derivatives. Slow: a reference to check against.
_target_: tycoon.grid.transform.transform
_label_: Tycoon, Fourier derivatives
derivatives: fourier
