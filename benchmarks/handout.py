"""The handout's size, and its time to drawn charts, against the file that Plotly itself writes for one line."""

import statistics
import tempfile
import time
from pathlib import Path

import plotly.graph_objects as go
from playwright.sync_api import Browser

from harness.chromium import chromium
from harness.report import against, machine
from svdash.launcher import main as svdash

ROUNDS = 9
_WATCH = """window.seen = {};
new MutationObserver(() => {
  for (const [name, selector] of Object.entries({ page: "#apply-fit", chart: ".scatterlayer path.js-line" })) {
    if (name in seen || !document.querySelector(selector)) continue;
    seen[name] = null;
    requestAnimationFrame(() => setTimeout(() => (seen[name] = performance.now() / 1000)));
  }
}).observe(document, { childList: true, subtree: true });"""


def opening(browser: Browser, file: Path) -> dict[str, float]:
    """Seconds to the paint of the sliders and the table, and to that of a chart."""
    with browser.new_context(viewport={"width": 1366, "height": 768}, offline=True) as context:
        page = context.new_page()
        page.add_init_script(_WATCH)
        page.goto(file.as_uri())
        while not (seen := page.evaluate("seen")).get("chart"):
            time.sleep(0.5)
        return dict(seen)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = ours, peer = Path(folder, "svdash.html"), Path(folder, "plotly.html")
        svdash(["site", "--html", str(ours)])
        go.Figure(go.Scatter(y=[1, 3, 2], mode="lines")).write_html(peer)
        against("megabytes", ours.stat().st_size / 1e6, at_most=2.5)
        print(f"That is {ours.stat().st_size / peer.stat().st_size:.2f} times Plotly's own file.")
        with chromium() as browser:
            rounds = [[opening(browser, file) for file in files] for _ in range(ROUNDS)]
    page, chart, plain = (
        statistics.median(one[side][name] for one in rounds)
        for side, name in ((0, "page"), (0, "chart"), (1, "chart"))
    )
    print(f"{machine()}; medians of {ROUNDS}: Plotly's own file draws its line in {plain:.2f} s")
    print(f"The sliders and the table: {page:.2f} s, or {page / plain:.2f} times that")
    against(f"seconds to the charts ({chart / plain:.2f} times that)", chart, at_most=1)


if __name__ == "__main__":
    main()
