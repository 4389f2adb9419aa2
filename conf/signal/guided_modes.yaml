# Two dispersive modes that each have two frequencies at once. The truth is a group delay.
_target_: experiments.signals.transients.transients
_label_: Guided modes
kind: two modes
duration: 5.0  # seconds
fs: 100.0
