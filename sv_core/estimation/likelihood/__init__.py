"""The estimators that use the filter's likelihood: its maximum, and its posterior."""
