# @package _global_
defaults:
  - /method@methods.tycoon: tycoon
  - /method@methods.tycoon_reference: tycoon_reference
  - /method@methods.tycoon_local: tycoon_local
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.tycoon_tracks_given: tycoon_tracks
  - /method@methods.tycoon_tracks_told: tycoon_tracks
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
  - /method@methods.harvest: harvest
  - /method@methods.xqrs: xqrs
  - /metric@metrics.hits_5: hits_5
  - override /noise: white
  - _self_

description: CPU time, peak memory and accuracy at 800, 8,000 and 100,000 samples, with the whole picture drawn, and on a synthetic voice and ECG.
realizations: 1
profile: true
cache: false # so that all the times come from one run
pictures: 0
sweep:
  signal:
    duration: [80, 800, 10000]
also:
  - {noise: none, realizations: 5, only: [tycoon, tycoon_tracks, ssq_stft]}
  - {noise: white, realizations: 5, only: [tycoon, tycoon_tracks, ssq_stft]}
  - {signal: sung_vowel, noise.snr_db: 40, realizations: 5, only: [tycoon_tracks, tycoon_tracks_told, harvest]}
  - {signal: heartbeat, noise.snr_db: 20, realizations: 5, only: [tycoon_tracks, tycoon_tracks_told, xqrs]}
methods:
  tycoon_tracks: {_told_: []}
  tycoon_tracks_told: {_label_: "Tycoon tracks, told the range", _signals_: [sung_vowel, heartbeat]}
  harvest: {_signals_: [sung_vowel], _yardstick_: scored}
  xqrs: {_signals_: [heartbeat], _yardstick_: scored}
  tycoon_reference: {_max_samples_: 800}
  tycoon_local: {_max_samples_: 8000}
  tycoon_tracks_given:
    _label_: Tycoon tracks, scale set
    _true_noise_: noise
    sigma: 0.4
  eemd_hs: {_max_samples_: 8000}
  conceft: {_max_samples_: 8000} # at 100,000 it takes a third of the whole experiment
  ssq_stft:
    _target_: experiments.yardstick.ssq_stft
    _label_: Bare ssq_stft
    _yardstick_: true
    n_fft: 800
