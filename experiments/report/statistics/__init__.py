"""What is computed from the stored scores: means, ranks, rates and significance tests."""
