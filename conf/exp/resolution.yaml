# @package _global_
defaults:
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.tycoon: tycoon
  - /method@methods.stft: stft
  - /method@methods.sst: sst
  - /method@methods.sst2: sst2
  - /method@methods.emd_hs: emd_hs
  - /method@methods.iterative_filtering: iterative_filtering
  - /method@methods.ewt: ewt
  - /method@methods.vmd_hs: vmd_hs
  - /method@methods.acmd: acmd
  - /metric@metrics.resolved: resolved
  - /metric@metrics.time_resolved: time_resolved
  - override /metric@metrics.D: null
  - override /metric@metrics.D_magnitude: null
  - _self_

description: How often two clean tones or parallel chirps come out as two, by their spacing and their ratio of amplitudes, with the methods tuned for each.
realizations: 20
sweep:
  signal.spacing: [0.01, 0.02, 0.04, 0.08, 0.15, 0.25, 0.4, 0.55, 0.7]
  signal.ratio: [0.03, 0.3, 1, 3, 30]
  signal: [two_tones, parallel_chirps]
labels:
  spacing: Spacing / upper frequency
  ratio: Lower / upper amplitude
methods: # There is no noise for a threshold to remove.
  tycoon: {_tune_: {threshold: [0.0]}}
  stft: &fine # The closest pair is three rows apart.
    rows: 1601
    hop: 4
    _tune_: {sigma_samples: [1, 1.6, 2.5, 4, 6, 9, 14, 22, 28, 36, 50, 72, 144, 288], threshold: [0.0]}
  sst: *fine
  sst2: *fine
  # These are scored by their components, so a coarse picture will do. One mode could never pass.
  emd_hs: {hop: 4, _tune_: {modes: [2, 3, 6], threshold: [0.0]}}
  ewt: {hop: 4, _tune_: {modes: [2, 3, 4, 6], threshold: [0.0]}}
  vmd_hs:
    hop: 4
    _tune_: {modes: [2, 3, 4, 6], alpha: [2.0, 10.0, 50.0, 200.0, 1000.0, 5000.0, 30000.0, 200000.0, 1330000.0, 8840000.0], threshold: [0.0]}
  # These two have too many settings for a grid. ACMD's search starts from a narrow band, as close lines need.
  iterative_filtering: {hop: 4, _limits_: {modes: [2, 100]}, _tune_: {modes: [2, 3, 6, 14, 40], threshold: [0.0]}}
  acmd: {hop: 4, alpha0: 1.0e-7, _limits_: {modes: [2, 100]}, _tune_: {modes: [2, 3], threshold: [0.0]}}
tune:
  methods: all
  metric: time_resolved # 0 or 1 would leave the search no slope
  realizations: 3
  finalists: 8 # many settings tie on the first draw
pictures: 0
