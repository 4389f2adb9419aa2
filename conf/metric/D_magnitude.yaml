# The transport distance on magnitude, which matches the paper's printed tables.
_target_: experiments.metrics.transport.transport_distance
_label_: D_magnitude
_higher_is_better_: false
weighting: magnitude
