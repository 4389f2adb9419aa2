# @package _global_
defaults:
  - /method@methods.tycoon: tycoon
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.stft: stft
  - /method@methods.sst: sst
  - /method@methods.sst_cwt: sst_cwt
  - /method@methods.eemd_hs: eemd_hs
  - override /noise: white
  - _self_

description: The paper's table for two components in white noise.
realizations: 100
methods:
  tycoon: {_quoted_: [11.87, 0.74]}
  stft: {sigma: 1.0, _quoted_: [14.53, 0.55]}
  sst: {sigma: 1.0, _quoted_: [14.09, 0.58]}
  sst_cwt: {_quoted_: [12.79, 0.69]}
  eemd_hs: {_quoted_: [11.65, 0.63]}
figures:
  figure_4:
    - ["signal:clean"]
    - [tycoon, "tycoon:truth"]
