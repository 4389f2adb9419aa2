"""The record of a run, and taking scores from the record of another."""
