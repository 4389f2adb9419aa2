# A linear chirp, with its Cramér–Rao bound.
_target_: experiments.signals.parametric.parametric
_label_: Linear chirp
phase_model: linear chirp
duration: 4.0  # seconds
fs: 100.0
