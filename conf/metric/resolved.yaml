# 1 if each true line has a component or a peak of its own, clear of any spurious one, for 80% of the time. Its mean is a rate.
_target_: experiments.metrics.resolution.resolved
_label_: Resolved
_higher_is_better_: true
_rate_: true
tolerance: 0.03  # of the frequency, unless the signal sets its own
held: 0.8  # of the time
