"""How many connections the server may hold without running out of open files."""

import logging
import sys
from contextlib import suppress

_WANTED = 900
"""A browser opens up to six."""
_FILES_PER_CONNECTION = 2
"""Its socket, and a temporary file for a large request or reply."""
_FILES_PER_JOB, _OTHER_FILES = 6, 64
_FEWEST = 8


def connection_settings(jobs: int) -> dict[str, int]:
    """Waitress's settings, after raising this process's limit on open files as far as it needs and may."""
    if sys.platform == "win32":
        return {"connection_limit": 500}  # select() stops at 512 sockets
    import resource

    reserve = _OTHER_FILES + _FILES_PER_JOB * jobs
    needed = reserve + _FILES_PER_CONNECTION * _WANTED
    soft, hard = (
        needed if n == resource.RLIM_INFINITY else n for n in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    if soft < needed:
        with suppress(OSError, ValueError):
            ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(needed, hard), ceiling))
            soft = min(needed, hard)
    if soft >= needed:
        return {"connection_limit": _WANTED}
    limit = max(_FEWEST, (soft - reserve) // _FILES_PER_CONNECTION)
    logging.getLogger("svdash").warning(
        "With %d open files allowed, the server holds %d connections at once, and further ones wait. "
        "For a large class, raise the limit (ulimit -n) to %d.",
        *(soft, limit, needed),
    )
    # Idle connections must soon make room for those that wait.
    return {"connection_limit": limit, "channel_timeout": 5, "cleanup_interval": 1}
