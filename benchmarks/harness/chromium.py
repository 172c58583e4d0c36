"""A real Chromium, driven by Playwright."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from playwright.sync_api import Browser

_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
"""The headless shell comes first, as in Playwright: it is Chromium without the windows, and a fifth less work."""


def system_chromium() -> str | None:
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


def launch_options(*flags: str) -> dict[str, Any]:
    """The system's, or else Playwright's own. Only root, for whom it cannot start, goes without the sandbox."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return {
        "executable_path": system_chromium(),
        "chromium_sandbox": not is_root,
        "args": ["--disable-quic", *flags],
    }


@contextmanager
def chromium(*flags: str) -> Iterator["Browser"]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(**launch_options(*flags))
        yield browser
        browser.close()
