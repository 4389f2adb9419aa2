# A chirp whose frequency is a parabola, with its Cramér–Rao bound.
_target_: experiments.signals.parametric.parametric
_label_: Cubic phase
phase_model: cubic phase
duration: 4.0  # seconds
fs: 100.0
