"""REDIS_URL, read once, so that the store and the queue reach the same server in the same way."""

from typing import Any

from sv_core.errors import ParameterError


def connection_options(url: str) -> dict[str, Any]:
    """The arguments of a redis-py connection, with that library's own reading of the address and its query."""
    from redis import Connection, RedisError
    from redis.connection import parse_url

    try:
        options: dict[str, Any] = parse_url(url)
        options.setdefault("connection_class", Connection)
        single = {
            name: value
            for name, value in options.items()
            if name not in ("connection_class", "max_connections")
        }
        options["connection_class"](**single)  # this checks the options, and does not connect
    except (TypeError, ValueError, RedisError) as error:
        # Only these two name an option. Any other message may quote the address, and so a password.
        reason = str(error)
        known = "unexpected keyword argument" in reason or reason.startswith("Invalid value for")
        detail = reason.rpartition("got an ")[2].rstrip(".") if known else "its port or an option is wrong"
        raise ParameterError(
            f"REDIS_URL cannot be used: {detail}. Write it as redis://:PASSWORD@HOST:6379/0, or rediss:// for "
            "TLS, with any ?, # or / in the password percent-encoded."
        ) from None
    # Kombu cannot read decoded replies, and the store's entries are bytes.
    return {"host": "localhost", "port": 6379, "db": 0} | options | {"decode_responses": False}
