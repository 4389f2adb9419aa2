# A tone whose frequency swings two to four times, with its Cramér–Rao bound.
_target_: experiments.signals.parametric.parametric
_label_: Sinusoidal FM
phase_model: sinusoidal FM
duration: 4.0  # seconds
fs: 100.0
