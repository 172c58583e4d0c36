"""From a click on Fit to the painted findings, against the library's Bayesian fit of the same file."""

import statistics
import tempfile
from functools import partial
from pathlib import Path

from playwright.sync_api import Page

import sv_core as sv
from harness.chromium import chromium
from harness.processes import web
from harness.report import against, machine, seconds

FIRST_YEARS = range(2002, 2014, 2)
"""Of each five-year file. No two are alike, since the server remembers results. The first only warms it up."""
STAGES = {
    "findings": "#fit-findings .answers",
    "outlook": "#fit-findings .risk",
    "table": "#fit-card:not(:has(.stale)) #fit-table table",
}
_CLICK_AND_TIME = """async (selectors) => {
  const frame = () => new Promise((resolve) => requestAnimationFrame(resolve));
  const shown = (selector) => new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(selector)?.offsetHeight) return;
      observer.disconnect();
      frame().then(() => setTimeout(() => resolve((performance.now() - began) / 1000)));
    });
    observer.observe(document.body, { subtree: true, childList: true, attributes: true });
  });
  const began = performance.now();
  const times = Promise.all(selectors.map(shown));
  document.getElementById("fit-button").click();
  return times;
}"""
_AT_REST = "() => svdash.isIdle()"


def five_years(first: int) -> bytes:
    """The NASDAQ's closes, highs and lows."""
    from arch.data import nasdaq

    return str(nasdaq.load().loc[str(first) : str(first + 4), ["High", "Low", "Close"]].to_csv()).encode()


def press_fit(page: Page, name: str, content: bytes) -> list[float]:
    page.set_input_files("#upload input", {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content})
    page.wait_for_function("name => svdash.state.selection.name.includes(name)", arg=name)
    page.wait_for_function(_AT_REST)
    times: list[float] = page.evaluate(_CLICK_AND_TIME, list(STAGES.values()))
    page.wait_for_function(_AT_REST)
    return times


def main() -> None:
    rounds = []
    with tempfile.TemporaryDirectory() as folder, web(Path(folder)) as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768}, bypass_csp=True)
        page.set_default_timeout(180_000)
        page.goto(server.url)
        page.wait_for_selector("#graph-acf .xtick text")
        for first in FIRST_YEARS:
            content = five_years(first)
            on_page = press_fit(page, f"from{first}", content)
            rounds.append([seconds(partial(sv.fit, sv.read_series(content), "bayes")), *on_page])
    library, *stages = map(statistics.median, zip(*rounds[1:], strict=True))
    print(f"{machine()}; medians of {len(rounds) - 1} files of five years, with highs and lows")
    print(f"The library's fit: {library:.2f} s")
    for name, time in zip(STAGES, stages, strict=True):
        print(f"From the click to the {name}: {time:.2f} s")
    against("findings / library", statistics.median(row[1] / row[0] for row in rounds[1:]), at_most=1.5)


if __name__ == "__main__":
    main()
