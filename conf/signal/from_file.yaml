# Your own signals with their truth: a .npz or .mat file holding s, fs, if1, am1, if2, am2...
_target_: experiments.signals.files.from_file
_label_: From a file
path: null
fs: null  # only for a file that has no rate
