# @package _global_
defaults:
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.tycoon: tycoon
  - /method@methods.stft: stft
  - /method@methods.tsst: tsst
  - /method@methods.reassigned: reassigned
  - /method@methods.sst2: sst2
  - /method@methods.spwvd: spwvd
  - /metric@metrics.delay_error: delay_error
  - /metric@metrics.D_delay: D_delay
  - override /metric@metrics.D: null
  - override /metric@metrics.D_magnitude: null
  - _self_

description: Impulses and dispersive waves, scored against their group delay, with the methods tuned for each. Our solvers are not made for them.
realizations: 20
ranked: [D_delay] # for its own tuning
rank_signals: false # three are too few to rank
sweep:
  signal: [clicks, flexural_wave, guided_modes]
  noise: [none, white]
tune:
  methods: all
  search: coordinates
  realizations: 4
  finalists: 2
pictures: 3
