"""The volatility filter and what follows from it: forecasts, risk and model comparison."""
