# Praat's pitch tracker, for speech. Needs the extra `rivals`.
_target_: baselines.praat.praat
_label_: Praat
_requires_: parselmouth
voicing_threshold: 0.05  # far below Praat's, so that it nearly always answers
silence_threshold: 0.0
octave_cost: 0.01
octave_jump_cost: 0.35
_tune_:
  octave_cost: [0.0, 0.01, 0.03, 0.1, 0.3]
  octave_jump_cost: [0.1, 0.35, 1.0, 3.0]
