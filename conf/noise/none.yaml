# No noise.
_target_: experiments.signals.noise.none
_label_: Clean
