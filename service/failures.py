"""What is said and logged when something fails that should not."""

import logging
import traceback

UNEXPECTED = "Something went wrong on the server, and nothing was changed. Try again, or reload the page."


def log_failure(error: BaseException) -> None:
    """The error's type and place only: its message may quote a user's data."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("svdash").error("Unexpected %s\n%s", type(error).__name__, frames)
