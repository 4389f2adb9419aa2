# @package _global_
defaults:
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.sst2_ridges: sst2_ridges
  - /method@methods.vmd_hs: vmd_hs
  - /method@methods.stft: stft
  - /metric@metrics.blunder: blunder
  - /metric@metrics.doubted: doubted
  - /metric@metrics.time_followed: time_followed
  - override /metric@metrics.D: null
  - override /metric@metrics.D_magnitude: null
  - override /signal: stress
  - _self_

description: How often each method goes badly wrong, on random mixtures of which it is told nothing.
realizations: 1000
signal: {hard: 0.2}
# One setting of each rival serves all the draws. A null window is chosen from each signal.
methods:
  tycoon_tracks: {hop: 8} # of its picture, which is not scored here
  sst2_ridges:
    _tune_:
      sigma_samples: [null, 12, 18, 25, 36]
      threshold: [0.0] # it bears on the picture alone
  vmd_hs:
    _tune_:
      threshold: [0.0]
  stft:
    hop: 8
    _label_: STFT, any peak
    _tune_:
      sigma_samples: [null, 12, 18, 28, 40]
tune:
  methods: all
  search: coordinates
  realizations: 120 # a score is 0 or 1, so fewer choose a setting by chance
pictures: 0
worst: 6
