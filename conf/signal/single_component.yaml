# The paper's first signal: a cosine at the heart rate in atrial fibrillation. Times are in seconds.
_target_: experiments.signals.paper.single_component
_label_: Single component
duration: 80.0
fs: 10.0
amplitude_smoothing: 10.0  # the paper's σ₁, 100 samples
rhythm_seed: 0  # one rhythm for all realizations; null draws one for each
beats: null  # a file of R-peak times to take the rhythm from
