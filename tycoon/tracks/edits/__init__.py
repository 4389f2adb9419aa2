"""Proposals of changes to a source that has been found. Like those of new sources, they decide nothing."""
