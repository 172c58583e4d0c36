"""From a file, or a built-in sample, to log returns."""
