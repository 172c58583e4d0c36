"""The settings that an operator can change, read from the environment."""

import getpass
import os
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from sv_core.checks import shown, whole_number
from sv_core.errors import ParameterError
from sv_core.parallel import cores

from .redis_address import connection_options


@dataclass(frozen=True)
class Settings:
    cache_dir: Path
    jobs: int
    queue: int = 100
    job_seconds: int = 600
    url_prefix: str | None = None
    redis_url: str | None = None

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        def count(name: str, default: int, low: int, high: int) -> int:
            text = environment.get(name, "").strip()
            return whole_number(name, int(text) if text.isdecimal() else text, low, high) if text else default

        prefix = environment.get("SVDASH_URL_PREFIX", "").strip("/")
        if not re.fullmatch(r"[\w./~-]*", prefix, re.ASCII):
            raise ParameterError(
                f"SVDASH_URL_PREFIX must be a plain path such as /svdash; got {shown(prefix)}."
            )
        redis_url = environment.get("REDIS_URL") or None
        if redis_url and not redis_url.startswith(("redis://", "rediss://")):
            raise ParameterError(
                "REDIS_URL must start with redis:// or rediss://. Unset it to run without Redis."
            )
        if redis_url:
            connection_options(redis_url)
        return cls(
            cache_dir=_own_folder(environment.get("SVDASH_CACHE_DIR") or _temporary_folder()),
            jobs=count("SVDASH_JOBS", cores(), 1, 1024),
            queue=count("SVDASH_QUEUE", cls.queue, 0, 1000),
            job_seconds=count("SVDASH_JOB_SECONDS", cls.job_seconds, 1, 86_400),
            url_prefix=f"/{prefix}/" if prefix else None,
            redis_url=redis_url,
        )


def _temporary_folder() -> str:
    try:
        return tempfile.gettempdir()
    except FileNotFoundError:  # a container with a read-only root can still write to its shared memory
        return "/dev/shm"


def _own_folder(parent: str) -> Path:
    """Never the parent itself, which others may share: this folder is made private, and swept."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    return Path(parent) / f"svdash-{user}"
