"""Checks of a window's best explanation: where each source is present, and what is in doubt."""
