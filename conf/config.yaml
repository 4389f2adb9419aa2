# What every experiment starts from. docs/experiments.md explains each key.
defaults:
  - _self_
  - signal: two_component
  - noise: none
  - metric@metrics.D: D
  - metric@metrics.D_magnitude: D_magnitude
  - executor: local

description: ""
realizations: 100
realization: null # run only this one, counted from 0
seed: 0

methods: {}
metrics: {}
only: null # run these methods and leave out the rest
reference: null # the method that the others are tested against; null is the first
ranked: [] # metrics that methods are ranked by, and tuned for, beside the first
rank_signals: true # false leaves out the ranks across signals, as for a sweep over few of them
sweep: {}
also: [] # further signals and noises, beside those of the sweep
tune:
  methods: [] # names, or `all`
  realizations: 3
  metric: null # null is the first, and each of `ranked` for itself
  search: null # `grid` or `coordinates`; null is the grid, but for our own methods with over 100 combinations
  finalists: null # how many candidates go on from the first realization to the rest; null is all
samples: null # the length of the signals whose duration is null; null draws one for each realization
rows: null # score every picture on at most this many rows across the whole band

workers: null # null is one for each core
timeout: 600 # seconds for one cell
profile: false # a new process for each cell, to measure cold start and peak memory
cache: .cache/cells
keep_results_mb: 1000 # the cache's room for what methods returned, which a new metric scores without a call
reuse: true # when a method is added, take the others' scores from the published run, or from this folder
retime: 3 # how many calls of each reused method are timed here, to scale its stored CPU times
out: null

paper: null # the article whose figures are quoted
quoted_metric: D_magnitude # the metric that the paper's figures stand beside
pictures: 1 # how many of the swept signals keep their pictures; the web page has small ones of all
worst: 0 # how many of each method's worst realizations are drawn, by the first metric
figures: {}
inset: null # a box to enlarge in each picture: [first time, last time, low frequency, high frequency]
figure_formats: [png, pdf, svg]
figure_width: 10in
labels: {} # what to call a swept key in tables and figures
