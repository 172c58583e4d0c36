"""Plotly figures, as plain dictionaries: building them costs microseconds."""
