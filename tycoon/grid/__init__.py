"""The paper's algorithm, on a fixed grid of times and frequencies."""
