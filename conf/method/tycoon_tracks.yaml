# The solver of the paper's full functional, along moving tracks. It chooses everything left null.
_target_: tycoon.tracks.transform.track_transform
_label_: Tycoon tracks
noise: null  # standard deviation
scale: null  # seconds
