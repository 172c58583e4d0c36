"""The reading of a fit, in words and HTML."""
