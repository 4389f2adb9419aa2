# The paper's full functional H(F, G): a chirp rate for every frequency.
_target_: tycoon.grid.transform.transform
_label_: Tycoon, local chirp
chirp: local
