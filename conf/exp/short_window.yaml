# @package _global_
defaults:
  - /method@methods.tycoon: tycoon
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.stft: stft
  - /method@methods.sst: sst
  - _self_

description: The paper's last example, the STFT and SST with a short window on two components.
realizations: 100
methods:
  stft: {sigma: 0.4}
  sst: {sigma: 0.4}
figures:
  figure_5:
    - [stft, sst]
