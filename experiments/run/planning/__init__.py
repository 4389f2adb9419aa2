"""From overrides to a plan that is known to be sound, before any cell is computed."""
