# Recorded: the first lead of each MIT-BIH ECG. Needs `tycoon data fetch mitdb`.
_target_: experiments.datasets.signals.ecg
_label_: ECG
_dataset_: mitdb
duration: 120.0  # seconds from the start
fs: 120.0
