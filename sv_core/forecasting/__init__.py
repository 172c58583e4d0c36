"""Volatility and risk beyond the last return, and checks on the filter's residuals."""
