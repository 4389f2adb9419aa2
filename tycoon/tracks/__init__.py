"""The track solver: the paper's functional along moving curves instead of fixed rows."""
