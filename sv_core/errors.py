"""Errors that a user can cause. Each message names the cause and the remedy."""


class SVError(ValueError):
    """Base of every error that a user can cause."""


class ParameterError(SVError):
    """A parameter or option lies outside what the model or the estimator allows."""


class DataError(SVError):
    """A file or a series cannot be used."""
