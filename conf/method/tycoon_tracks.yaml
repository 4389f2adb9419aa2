# The solver of the paper's full functional, along moving tracks. It chooses everything left null.
_target_: tycoon.tracks.transform.track_transform
_label_: Tycoon tracks
noise: null  # standard deviation
sigma: null  # seconds
scale: null  # another name for sigma
_developed_on_: other seeds of the synthetic signals and the stress test, and the recordings that each table calls seen
