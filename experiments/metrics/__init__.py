"""Scores of a method's result against the truth. A metric returns None if the result does not provide for it."""
