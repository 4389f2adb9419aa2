# The share of a recording's reference rates that are matched within 20%.
_target_: experiments.metrics.rates.hits
_label_: Hits within 20%
_higher_is_better_: true
tolerance: 0.2
