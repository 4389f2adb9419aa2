# Two steady tones, at a chosen spacing and ratio of amplitudes.
_target_: experiments.signals.pairs.two_lines
_label_: Two tones
spacing: 0.3  # as a share of the upper one's first frequency
ratio: 1.0  # the lower one's amplitude over the upper one's
sweep: 0.0  # both rise by this share of that frequency
duration: 4.0  # seconds
fs: 100.0
