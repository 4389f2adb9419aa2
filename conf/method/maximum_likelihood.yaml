# The best fit of one sinusoid whose phase has the form that the signal declares.
_target_: baselines.maximum_likelihood.maximum_likelihood
_label_: Maximum likelihood
