"""Guesses at sources. None decides anything: the cost does."""
