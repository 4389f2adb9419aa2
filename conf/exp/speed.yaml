# @package _global_
defaults:
  - /method@methods.tycoon: tycoon
  - /method@methods.tycoon_reference: tycoon_reference
  - /method@methods.tycoon_local: tycoon_local
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.tycoon_tracks_given: tycoon_tracks
  - /method@methods.stft: stft
  - /method@methods.reassigned: reassigned
  - /method@methods.sst: sst
  - /method@methods.sst2: sst2
  - /method@methods.sst2_ridges: sst2_ridges
  - /method@methods.sst_cwt: sst_cwt
  - /method@methods.conceft: conceft
  - /method@methods.emd_hs: emd_hs
  - /method@methods.eemd_hs: eemd_hs
  - /method@methods.vmd_hs: vmd_hs
  - override /noise: white
  - _self_

description: CPU time, peak memory and accuracy at 800, 8,000 and 100,000 samples, with the whole picture drawn.
realizations: 1
profile: true
cache: false # so that all the times come from one run
pictures: 0
sweep:
  signal:
    duration: [80, 800, 10000]
methods:
  tycoon_reference: {_max_samples_: 800}
  tycoon_local: {_max_samples_: 8000}
  tycoon_tracks_given:
    _label_: Tycoon tracks (ours), scale set
    _true_noise_: noise
    scale: 0.4
  eemd_hs: {_max_samples_: 8000}
  ssq_stft:
    _target_: experiments.yardstick.ssq_stft
    _label_: Bare ssq_stft
    _yardstick_: true
    n_fft: 800
