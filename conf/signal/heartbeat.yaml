# A synthetic stand-in for an ECG, with a reference rate.
_target_: experiments.signals.rhythms.heartbeat
_label_: ECG (synthetic)
duration: 120.0
fs: 120.0
