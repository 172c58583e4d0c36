"""The model: its parameters, curves, moments and paths."""
