"""One file that holds a run for a paper's supplement, and computing its scores again."""
