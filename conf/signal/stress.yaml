# Another random problem for each realization. Its own noise is already in its samples.
_target_: experiments.signals.stress.stress
_label_: Random sources
layout: null  # apart, in turn, crossing, side by side, harmonics or pulses; null draws one for each realization
hard: 0.0  # the share of the draws that are hard cases, which docs/stress.md lists. Each is a layout too
