# The width of the 95% band on the frequency. Read it with band_coverage.
_target_: experiments.metrics.bands.band_width
_label_: Band width (% of Nyquist)
_higher_is_better_: null
