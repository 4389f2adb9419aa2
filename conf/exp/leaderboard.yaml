# @package _global_
defaults:
  - /method@methods.tycoon_tracks: tycoon_tracks
  - /method@methods.tycoon: tycoon
  - /method@methods.tycoon_local: tycoon_local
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
  - /metric@metrics.renyi_entropy: renyi_entropy
  - /metric@metrics.reconstruction_snr: reconstruction_snr
  - /metric@metrics.if_error: if_error
  - _self_

description: The whole bank, clean and in white noise, with the rivals tuned for each signal on separate seeds.
realizations: 5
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
  noise: [none, white]
tune:
  methods: all
  realizations: 2
