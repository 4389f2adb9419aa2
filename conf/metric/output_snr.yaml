# The denoised waveform against the clean one: reconstruction_snr, for signals in noise.
_target_: experiments.metrics.recovery.reconstruction_snr
_label_: Output SNR (dB)
_higher_is_better_: true
