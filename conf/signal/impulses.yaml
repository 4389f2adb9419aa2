# Clicks of one sample. It has no components, so only its waveform is scored.
_target_: experiments.signals.bank.impulses
_label_: Impulses
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 100.0
