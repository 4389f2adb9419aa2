# Recorded: sentences by one man and one woman. Needs `tycoon data fetch fda`.
_target_: experiments.datasets.signals.speech
_label_: Speech
_dataset_: fda
fs: 4000.0
