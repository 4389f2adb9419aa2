"""The benchmark: signals, metrics, the runner, reports and the command line."""
