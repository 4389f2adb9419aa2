# One FM tone in several channels, each with its own gain and delay.
_target_: experiments.signals.bank.sensor_array
_label_: Sensor array
duration: null  # seconds; null draws 600 to 2,000 samples
fs: 100.0
channels: 8
