# How often the 95% band on the frequency holds the truth. The best value is 95.
_target_: experiments.metrics.bands.band_coverage
_label_: Band coverage (%)
_higher_is_better_: null
