# The share of its time for which the worst-served true line has a component or a peak of its own, clear of any spurious one.
_target_: experiments.metrics.resolution.time_resolved
_label_: Time resolved
_higher_is_better_: true
tolerance: 0.03  # of the frequency, unless the signal sets its own
