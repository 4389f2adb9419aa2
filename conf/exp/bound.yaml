# @package _global_
defaults:
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.maximum_likelihood: maximum_likelihood
  - /method@methods.tycoon: tycoon
  - /method@methods.stft: stft
  - /method@methods.sst2: sst2
  - /method@methods.spwvd: spwvd
  - /method@methods.acmd: acmd
  - /metric@metrics.if_mse: if_mse
  - /metric@metrics.if_mse_found: if_mse_found
  - /metric@metrics.lost: lost
  - /metric@metrics.if_bound: if_bound
  - override /metric@metrics.D: null
  - override /metric@metrics.D_magnitude: null
  - override /noise: white
  - _self_

description: The frequency's mean squared error from -15 to 30 dB beside the Cramér–Rao bound, with the methods tuned at each level.
realizations: 100
rank_signals: false # four are too few to rank
sweep:
  noise.snr_db: [-15, -12, -9, -6, -3, 0, 5, 10, 20, 30]
  signal: [tone, linear_chirp, cubic_phase, sinusoidal_fm]
methods:
  tycoon:
    _tune_:
      threshold: [0.0]
  stft:
    _tune_:
      threshold: [0.0] # it only cuts holes in a ridge
  sst2:
    _tune_:
      threshold: [0.0, 1.5]
      rows: [401, 1601] # a squeezed ridge is no finer than a row
    _limits_:
      rows: [401, 1601]
  spwvd:
    _tune_:
      threshold: [0.0]
  acmd:
    modes: 1
    _tune_:
      modes: [1]
      threshold: [0.0]
tune:
  methods: all
  search: coordinates
  realizations: 8
  finalists: 3
pictures: 0
