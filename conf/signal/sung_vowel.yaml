# A synthetic stand-in for a singer, with a reference pitch.
_target_: experiments.signals.rhythms.sung_vowel
_label_: Sung vowel (synthetic)
duration: 3.0
fs: 44100.0
