# @package _global_
defaults:
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.tycoon: tycoon
  - /method@methods.sst2: sst2
  - /method@methods.viterbi_ridge: viterbi_ridge
  - /method@methods.xqrs: xqrs
  - /method@methods.praat: praat
  - /method@methods.harvest: harvest
  - /metric@metrics.hits_5: hits_5
  - /metric@metrics.hits_20: hits_20
  - /metric@metrics.rate_error_hz: rate_error_hz
  - /metric@metrics.rate_error_bpm: rate_error_bpm
  - override /metric@metrics.D: null
  - override /metric@metrics.D_magnitude: null
  - _self_

description: Rates in recorded ECGs, speech and wrist pulses, against a reference from another sensor.
realizations: 100 # at most: each recording that is present is one
sweep:
  signal: [ecg, speech, pulse_treadmill, pulse_arm]
also:
  - {signal: speech, noise: white, noise.snr_db: 0}
methods:
  tycoon: {hop: 8}
  sst2:
    hop: 8
    _tune_:
      sigma_samples: [12, 24, 48, 96, 192, 384]
  xqrs: {_signals_: [ecg]}
  praat: {_signals_: [speech]}
  harvest: {_signals_: [speech]}
tune:
  methods: all
  realizations: 4
  metric: hits_5
pictures: 0 # they would hold an excerpt of each set's reference; pictures=5 draws them
