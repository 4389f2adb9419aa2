"""From the caller's samples to the windows that are searched."""
