# @package _global_
defaults:
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.tycoon: tycoon
  - /method@methods.tycoon_local: tycoon_local
  - /method@methods.stft: stft
  - /method@methods.squared_stft: squared_stft
  - /method@methods.reassigned: reassigned
  - /method@methods.sst: sst
  - /method@methods.sst2: sst2
  - /method@methods.sst4: sst4
  - /method@methods.adaptive_sst: adaptive_sst
  - /method@methods.msst: msst
  - /method@methods.set: set
  - /method@methods.spwvd: spwvd
  - /method@methods.sst2_ridges: sst2_ridges
  - /method@methods.sst_cwt: sst_cwt
  - /method@methods.conceft: conceft
  - /method@methods.emd_hs: emd_hs
  - /method@methods.eemd_hs: eemd_hs
  - /method@methods.ceemdan_hs: ceemdan_hs
  - /method@methods.iterative_filtering: iterative_filtering
  - /method@methods.ewt: ewt
  - /method@methods.vmd_hs: vmd_hs
  - /method@methods.acmd: acmd
  - /method@methods.vncmd: vncmd
  - /metric@metrics.renyi_entropy: renyi_entropy
  - /metric@metrics.reconstruction_snr: reconstruction_snr
  - /metric@metrics.if_error: if_error
  - /metric@metrics.if_error_percent: if_error_percent
  - /metric@metrics.component_snr: component_snr
  - _self_

description: Thirteen signals of ours and seven from the rivals' papers, clean and in two noises, with the methods tuned for each signal and each ranking on separate seeds.
realizations: 20
ranked: [if_error_percent, component_snr]
metrics:
  if_error: {_tune_metric_: if_error_percent}
samples: 480 # of the bank's signals
rows: 201 # one frequency axis for all
sweep:
  signal:
    - two_component
    - close_tones
    - crossing_chirps
    - harmonics
    - oversampled
    - fast_fm
    - start_stop
    - weak_component
    - chirp_and_tone
    - periodic_am
    - random_am
    - damped_tones
    - weak_fundamental
    - pham_meignen
    - msst_crossing
    - set_decaying
    - set_three_modes
    - vncmd_crossing
    - acmd_vibrato
    - vmd_step
  noise: [none, white, bursts]
methods:
  # Drawn on the rows that are scored.
  tycoon: {rows: 201}
  tycoon_local: {rows: 201}
  stft: {rows: 201}
  squared_stft: {rows: 201}
  reassigned: {rows: 201}
  sst: {rows: 201}
  sst2: {rows: 201}
  sst4: {rows: 201}
  adaptive_sst: {rows: 201}
  msst: {rows: 201}
  set: {rows: 201}
  spwvd: {rows: 201}
  sst2_ridges:
    rows: 201
    _tune_: # In finer steps, as its ridges are quick to break.
      sigma_samples: [1.4, 2, 2.5, 3.3, 4.5, 6.4, 9, 13, 18, 25, 36, 50, 72, 100, 144]
      smoothing: [0.0, 3.0, 5.0, 8.0, 16.0, 32.0, 128.0]
  sst_cwt: {rows: 201}
  conceft: {rows: 201}
  emd_hs: {rows: 201}
  eemd_hs: {rows: 201}
  ceemdan_hs: {rows: 201}
  iterative_filtering: {rows: 201}
  ewt: {rows: 201}
  vmd_hs: {rows: 201}
  acmd: {rows: 201}
  vncmd: {rows: 201}
tune:
  methods: all
  search: coordinates
  realizations: 4
  finalists: 2
