# The pitch tracker of the WORLD vocoder, for speech. Needs the extra `rivals`.
_target_: baselines.harvest.harvest
_label_: Harvest
_requires_: pyworld
