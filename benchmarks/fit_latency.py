"""From a click on Fit to each painted result, against the library's fit of the same returns."""

import statistics
import tempfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from playwright.sync_api import Page

import sv_core as sv
from harness.chromium import chromium
from harness.processes import web
from harness.report import against, machine, seconds
from sv_core.model.catalogue import PAPER_SPAN

# No two rounds have the same returns, since the server remembers results. The first only warms it up.
LAST_DAYS = ("2010-12-22", "2010-12-23", "2010-12-27", "2010-12-28", "2010-12-29", "2010-12-30", "2010-12-31")
FIRST_YEARS = range(2002, 2014, 2)

_TABLE = "body:is([data-fit=pending], [data-fit=done]) #fit-table table"
GMM_STAGES = {
    "estimates": _TABLE,
    "line": "#graph-acf .scatterlayer:has(.trace ~ .trace ~ .trace .js-line)",
    "intervals and matrix": "body[data-fit=done] #graph-correlation .heatmap-label",
}
BAYES_STAGES = {"estimates": _TABLE, "findings": "#fit-findings .answers", "outlook": "#forecast-line button"}
_CLICK_AND_TIME = """async (selectors) => {
  if (selectors.some((selector) => document.querySelector(selector)?.checkVisibility()))
    throw new Error("A result came before the click.");
  const frame = () => new Promise((resolve) => requestAnimationFrame(resolve));
  const shown = (selector) => new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(selector)?.checkVisibility()) return;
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


def press_fit(page: Page, stages: dict[str, str]) -> list[float]:
    page.wait_for_selector("#graph-acf .xtick text")
    page.wait_for_function(_AT_REST)
    page.wait_for_timeout(1000)  # a user looks before pressing
    times: list[float] = page.evaluate(_CLICK_AND_TIME, list(stages.values()))
    page.wait_for_selector("#forecast-line button")
    page.wait_for_function(_AT_REST)
    return times


def gmm_rounds(page: Page, url: str) -> Iterator[list[float]]:
    for last in LAST_DAYS:
        page.goto(f"{url}?v=1&sample=paper&to={last}")
        page.wait_for_function(
            "last => svdash.state?.series['paper/']?.selection?.span[1] === last", arg=last
        )
        on_page = press_fit(page, GMM_STAGES)
        yield [seconds(partial(sv.fit, sv.load_sample().between(PAPER_SPAN[0], last))), *on_page]


def bayes_rounds(page: Page, url: str) -> Iterator[list[float]]:
    from arch.data import nasdaq

    page.goto(f"{url}?v=1&method=bayes")
    page.wait_for_selector("#graph-acf .xtick text")
    for first in FIRST_YEARS:
        bars = nasdaq.load().loc[str(first) : str(first + 4), ["High", "Low", "Close"]]
        name, content = f"from{first}", str(bars.to_csv()).encode()
        page.set_input_files(
            "#upload input", {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content}
        )
        page.wait_for_selector(f"#data-line:has-text('{first}')", state="attached")
        on_page = press_fit(page, BAYES_STAGES)
        yield [seconds(partial(sv.fit, sv.read_series(content), "bayes")), *on_page]


def show(title: str, stages: Iterable[str], rounds: Iterable[list[float]], judged: str) -> None:
    timed, names = list(rounds)[1:], ["library", *stages]
    print(f"{title}; medians of {len(timed)} rounds")
    for name, times in zip(names, zip(*timed, strict=True), strict=True):
        print(f"  {name}: {statistics.median(times):.2f} s")
    ratios = (row[names.index(judged)] / row[0] for row in timed)
    against(f"  {judged} / library", statistics.median(ratios), at_most=1.5)


def main() -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as folder, web(Path(folder)) as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768}, bypass_csp=True)
        page.set_default_timeout(180_000)
        show("GMM on the paper's sample", GMM_STAGES, gmm_rounds(page, server.url), "intervals and matrix")
        show("Bayes on five years with ranges", BAYES_STAGES, bayes_rounds(page, server.url), "findings")


if __name__ == "__main__":
    main()
