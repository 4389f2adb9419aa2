# The mean distance along time from each wave's power to its true group delay, in percent of the duration.
_target_: experiments.metrics.delay.delay_error
_label_: Delay error (%)
_higher_is_better_: false
