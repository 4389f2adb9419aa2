# The mean absolute error against a reference heart rate.
_target_: experiments.metrics.rates.rate_error
_label_: Mean error (bpm)
_higher_is_better_: false
_pooled_: false  # one set is scored by the beat, another over 8 s
unit: bpm
