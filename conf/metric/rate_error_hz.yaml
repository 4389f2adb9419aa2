# The mean absolute error against a reference pitch.
_target_: experiments.metrics.rates.rate_error
_label_: Mean error (Hz)
_higher_is_better_: false
_pooled_: false  # it grows with the rate
unit: Hz
