# The transport distance along time, from each row of the picture to the true group delays.
_target_: experiments.metrics.delay.delay_distance
_label_: D along time
_higher_is_better_: false
