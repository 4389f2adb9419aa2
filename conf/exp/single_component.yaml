# @package _global_
defaults:
  - /method@methods.tycoon: tycoon
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.stft: stft
  - /method@methods.sst: sst
  - override /signal: single_component
  - _self_

description: The paper's first example, one component whose frequency is an irregular heart rate.
realizations: 20
methods:
  stft: {sigma: 1.0}
  sst: {sigma: 1.0}
figures:
  figure_1:
    - ["signal:frequency"]
    - [stft, sst]
    - [tycoon, "tycoon:truth"]
    - ["tycoon:chirp"]
