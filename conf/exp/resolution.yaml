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
  stft: {rows: 1601, hop: 4, _tune_: {threshold: [0.0]}} # The closest pair is three rows apart.
  sst: {rows: 1601, hop: 4, _tune_: {threshold: [0.0]}}
  sst2: {rows: 1601, hop: 4, _tune_: {threshold: [0.0]}}
  # These are scored by their components, so a coarse picture will do.
  emd_hs: {hop: 4, _tune_: {threshold: [0.0]}}
  iterative_filtering: {hop: 4, _tune_: {modes: [2, 3, 6], threshold: [0.0]}}
  ewt: {hop: 4, _tune_: {modes: [2, 3, 4], threshold: [0.0]}}
  vmd_hs: {hop: 4, _tune_: {modes: [2, 3, 4], threshold: [0.0]}}
  acmd: {hop: 4, _tune_: {modes: [2, 3], threshold: [0.0]}}
tune:
  methods: all
  metric: time_resolved # 0 or 1 would leave the search no slope
  search: coordinates
  realizations: 3
  finalists: 2
pictures: 0
