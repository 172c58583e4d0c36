"""What is said and logged when something fails."""

import logging
import traceback

from sv_core.errors import ParameterError, SVError
from sv_core.model.quantities import in_symbols

UNEXPECTED = "Something went wrong on the server, and nothing was changed. Try again, or reload the page."


def refusal(error: SVError) -> str:
    """As the page says it. A message about data may quote the user's text, and so stays as it is."""
    return in_symbols(str(error)) if isinstance(error, ParameterError) else str(error)


def log_failure(error: BaseException) -> None:
    """The error's type and place only: its message may quote a user's data."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("svdash").error("Unexpected %s\n%s", type(error).__name__, frames)
