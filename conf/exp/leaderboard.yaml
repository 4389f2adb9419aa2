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
  - /method@methods.sst2_ridges: sst2_ridges
  - /method@methods.sst_cwt: sst_cwt
  - /method@methods.conceft: conceft
  - /method@methods.emd_hs: emd_hs
  - /method@methods.eemd_hs: eemd_hs
  - /method@methods.vmd_hs: vmd_hs
  - /method@methods.acmd: acmd
  - /metric@metrics.renyi_entropy: renyi_entropy
  - /metric@metrics.reconstruction_snr: reconstruction_snr
  - /metric@metrics.if_error: if_error
  - /metric@metrics.if_error_percent: if_error_percent
  - _self_

description: The whole bank, clean and in two noises, with the rivals tuned for each signal on separate seeds.
realizations: 20
samples: 640 # of the bank's signals
rows: 401 # one frequency axis for all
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
  noise: [none, white, bursts]
methods:
  # As in the paper, it stands in for EMD in white noise. It takes as long as all the others together.
  eemd_hs: {_noises_: [white]}
tune:
  methods: all
  realizations: 2
  finalists: 4
