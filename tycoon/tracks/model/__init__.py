"""Sources in noise, how they are fitted, and the one cost by which explanations are compared."""
