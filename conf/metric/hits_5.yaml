# The share of a recording's reference rates that are matched within 5%.
_target_: experiments.metrics.rates.hits
_label_: Hits within 5%
_higher_is_better_: true
tolerance: 0.05
