"""From the command to a drawn chart in a browser with an empty cache, against a minimal Dash app."""

import compileall
import re
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser

from harness.chromium import chromium
from harness.processes import ROOT, Service, peer, web
from harness.report import against, machine

ROUNDS = 9
DRAWN = """() => ["leverage", "acf"].map((name) => document.getElementById(`graph-${name}`))
  .every((graph, i) => graph ? graph.querySelector(".scatterlayer path.js-line") : i === 0)"""


def time_to_chart(browser: Browser, start: Callable[[], Service]) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        began = time.perf_counter()
        with start() as service:
            page.goto(service.url, wait_until="commit")
            page.wait_for_function(DRAWN)
            return time.perf_counter() - began


def main() -> None:
    # As an installation has it, and as the peer's libraries do, even where Python is told to write no bytecode.
    compileall.compile_dir(ROOT, rx=re.compile(r"[/\\](\.venv|node_modules|tests)[/\\]"), quiet=2)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        starts = partial(web, Path(folder)), partial(peer, Path(folder), "minimal")
        rounds = [[time_to_chart(browser, start) for start in starts] for _ in range(ROUNDS)]
    ours, minimal = map(statistics.median, zip(*rounds, strict=True))
    print(f"{machine()}; medians of {ROUNDS} starts: svdash {ours:.2f} s; minimal app {minimal:.2f} s")
    against("ratio", ours / minimal, at_most=1.3)


if __name__ == "__main__":
    main()
