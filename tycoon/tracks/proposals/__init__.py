"""Proposals of new sources, made from the residual. Each is only a first guess: the search decides."""
