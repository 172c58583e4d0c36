"""From a key press on a slider to the paint of a tab's main figures, against a callback that returns whole figures."""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page

from harness.chromium import chromium
from harness.processes import peer, wait_for, web
from harness.report import against, machine

ROUNDS, PRESSES = 3, 12
CURVES = ("#graph-leverage", "#graph-acf")
CASES = {
    "curves": ("curves", "tau_y", CURVES, 0.6),
    "follow": ("curves", "tau_y", CURVES, 1.5),
    "typical": ("curves", "tau_y", CURVES, 1.5),
    "distribution": ("distribution", "y_inf", ("#graph-density", "#graph-tails"), 1.5),
    "map": ("map", "y_inf", ("#sensitivity-table", "#graph-sensitivity-profile"), 1.5),
    "volatility": ("volatility", "y_inf", ("#graph-forecast",), 1.5),
}
"""A tab, a slider, the figures that it must change, and the target. That of "follow" is against "curves"."""
EXACT, TYPICAL = "?v=1&volatility-source=sliders", "?v=1&nu=2.6"
"""At that ν neither exact curve exists, so both lines are simulated."""

# Resolves just after the first frame in which every figure has new lines, or new text if it is a table.
WATCH = """(figures) => {
  const shapes = () => figures.map((id) => document.querySelector(id)).map((element) => element?.matches("table")
    ? element.textContent
    : [...element?.querySelectorAll("path.js-line") ?? []].map((line) => line.getAttribute("d")).join());
  const before = shapes();
  window.latency = new Promise((resolve, reject) => addEventListener("keydown", (press) => {
    setTimeout(() => reject(new Error("The figures did not move.")), 10000);
    const afterPaint = () => {
      if (shapes().every((shape, i) => shape && shape !== before[i])) resolve(performance.now() - press.timeStamp);
      else nextFrame();
    };
    const nextFrame = () => requestAnimationFrame(() => {
      const channel = new MessageChannel();
      channel.port1.onmessage = afterPaint;
      channel.port2.postMessage(0);
    });
    nextFrame();
  }, {once: true, capture: true}));
}"""


def latencies(page: Page, slider: str, figures: tuple[str, ...]) -> list[float]:
    page.bring_to_front()
    page.focus(f"#slider-{slider} [role=slider]")
    found = []
    for _ in range(PRESSES):  # always onward, so that no reply comes from the cache
        page.evaluate(WATCH, figures)
        page.keyboard.press("ArrowRight")
        found.append(page.evaluate("window.latency"))
        time.sleep(0.25)
    return found


def wait_until_idle(page: Page) -> None:
    """The whole answer follows the last press, and must not run into another page's turn."""
    wait_for(lambda: page.evaluate("svdash.isIdle()"), "the sliders to rest")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tabs", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--fitted", action="store_true", help="start from a GMM fit to the paper's sample")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        web(Path(folder)) as ours,
        peer(Path(folder), "whole_figures") as plain,
        chromium() as browser,
    ):
        pages = [browser.new_page(viewport={"width": 1366, "height": 768}) for _ in range(3)]
        exact, typical, plain_page = pages
        addresses = (ours.url + EXACT + "&fit=gmm" * arguments.fitted, ours.url + TYPICAL, plain.url)
        for page, address in zip(pages, addresses, strict=True):
            page.set_default_timeout(120_000)
            page.goto(address)
            page.wait_for_selector("#graph-acf path.js-line", state="attached")
        if arguments.fitted:
            exact.wait_for_selector("#forecast-line button")
        time.sleep(8)  # svdash warms a job process after it starts
        times: dict[str, list[float]] = {name: [] for name in ("plain", *arguments.tabs)}
        for _ in range(ROUNDS):
            times["plain"] += latencies(plain_page, "tau_y", CURVES)
            for case in arguments.tabs:
                page, (tab, slider, figures, _) = typical if case == "typical" else exact, CASES[case]
                page.click("#room-forecast" if tab == "volatility" else "#room-model")
                page.click(f"#tab-{tab}")
                page.wait_for_selector(f"{figures[-1]} path.js-line", state="attached")
                if (case == "follow") != (page.get_attribute("#follow button", "aria-pressed") == "true"):
                    page.click("#follow button")
                    page.press(f"#slider-{slider} [role=slider]", "ArrowRight")
                    time.sleep(1)  # a fit and its allowed range may start now, and a later drag has them
                wait_until_idle(page)
                times[case] += latencies(page, slider, figures)
                wait_until_idle(page)
    medians = {name: statistics.median(values) for name, values in times.items()}
    print(f"{machine()}; medians of {ROUNDS * PRESSES} presses; whole figures {medians['plain']:.1f} ms")
    for case in arguments.tabs:
        against(
            f"{case}: {medians[case]:.1f} ms, ratio",
            medians[case] / medians["curves" if case == "follow" else "plain"],
            at_most=CASES[case][-1],
        )


if __name__ == "__main__":
    main()
