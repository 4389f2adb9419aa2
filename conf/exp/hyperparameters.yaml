# @package _global_
defaults:
  - /method@methods.tycoon: tycoon
  - /method@methods.tycoon_lam: tycoon
  - /method@methods.tycoon_mu: tycoon
  - /method@methods.tycoon_gamma: tycoon
  - override /noise: white
  - _self_

description: Tycoon on two noisy components as each of lam, mu and gamma moves, with the others at their defaults.
realizations: 20
methods:
  tycoon: {_label_: "Tycoon, defaults"}
  tycoon_lam: {_label_: Tycoon}
  tycoon_mu: {_label_: Tycoon}
  tycoon_gamma: {_label_: Tycoon}
sweep:
  methods:
    tycoon_lam:
      lam: [0.95, 0.97, 0.98, 0.99, 0.997, 0.999]
    tycoon_mu:
      mu: [0.3, 0.1, 0.03, 0.01, 0.003]
    tycoon_gamma:
      gamma: [1.0e-5, 1.0e-3, 0.1, 10.0]
pictures: 0
