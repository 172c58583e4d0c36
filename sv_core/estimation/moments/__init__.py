"""The estimators that match the two curves: GMM, and the paper's own."""
