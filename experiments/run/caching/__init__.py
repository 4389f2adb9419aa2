"""Computing only the cells that have changed."""
