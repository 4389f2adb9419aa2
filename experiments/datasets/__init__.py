"""Public recordings with a reference rate: where they are, fetching them, and reading them."""
