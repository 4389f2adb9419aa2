# The paper's second signal: single_component plus a faster one that switches on. Times are in seconds.
_target_: experiments.signals.paper.two_component
_label_: Two components
duration: 80.0
fs: 10.0
amplitude_smoothing: 10.0  # the paper's σ₁, 100 samples
frequency_smoothing: 20.0  # the paper's σ₂, 200 samples
onset: 20.0
offset: null  # null: sounds to the end
rhythm_seed: 0  # one rhythm for all realizations; null draws one for each
beats: null  # a file of R-peak times to take the rhythm from
