# How concentrated the picture is, right or wrong.
_target_: experiments.metrics.entropy.renyi_entropy
_label_: Rényi entropy (bits)
_higher_is_better_: false
_pooled_: false  # it grows with the length
order: 3.0
resolution: 0.01  # of Nyquist; no picture gains from being sharper than this
