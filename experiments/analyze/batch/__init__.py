"""Several files at once: a folder of results for each, and tables of them all."""
