"""The assumed-density filter: what the volatility was, and the likelihood of a series."""
