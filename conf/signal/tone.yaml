# A steady tone, with its Cramér–Rao bound.
_target_: experiments.signals.parametric.parametric
_label_: Tone
phase_model: tone
duration: 4.0  # seconds
fs: 100.0
