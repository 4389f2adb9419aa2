# Four broadband impulses, two of them close. The truth is a group delay.
_target_: experiments.signals.transients.transients
_label_: Clicks
kind: clicks
duration: 5.0  # seconds
fs: 100.0
