# A dispersive wave in a beam, and its echo. The truth is a group delay.
_target_: experiments.signals.transients.transients
_label_: Flexural wave
kind: flexural
duration: 5.0  # seconds
fs: 100.0
