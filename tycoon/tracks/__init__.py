"""The track solver: `prepare` the samples, `search` among `proposals` for the cheapest `model`."""
