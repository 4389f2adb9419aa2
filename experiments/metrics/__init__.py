"""Scores of a result against the truth. A metric is None if the result does not provide for it."""
