"""Forecasts scored out of sample, against rival models."""
