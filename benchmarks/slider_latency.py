"""From a key press on a slider to the paint of both curves, against a callback that returns whole figures."""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page

from harness.chromium import chromium
from harness.processes import peer, web
from harness.report import against, machine

ROUNDS, PRESSES = 4, 20

# Resolves just after the first frame in which both model curves have a new shape.
WATCH = """() => {
  const shapes = () => ["leverage", "acf"].map(
    (name) => [...document.querySelectorAll(`#graph-${name} .scatterlayer path.js-line`)].at(-1).getAttribute("d"));
  const before = shapes();
  window.latency = new Promise((resolve, reject) => addEventListener("keydown", (press) => {
    setTimeout(() => reject(new Error("The curves did not move.")), 10000);
    const afterPaint = () => {
      if (shapes().every((shape, i) => shape !== before[i])) resolve(performance.now() - press.timeStamp);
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


def latencies(page: Page) -> list[float]:
    page.bring_to_front()
    page.focus("#slider-tau_y [role=slider]")
    found = []
    for _ in range(PRESSES):  # always onward, so that no reply comes from the cache
        page.evaluate(WATCH)
        page.keyboard.press("ArrowRight")
        found.append(page.evaluate("window.latency"))
        time.sleep(0.25)
    return found


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        web(Path(folder)) as ours,
        peer(Path(folder), "whole_figures") as plain,
        chromium() as browser,
    ):
        pages = {}
        for name, service in (("svdash", ours), ("plain", plain)):
            pages[name] = browser.new_page(viewport={"width": 1366, "height": 768})
            pages[name].goto(service.url)
            pages[name].wait_for_selector("#graph-acf path.js-line", state="attached")
        time.sleep(8)  # svdash warms a job process after it starts
        times: dict[str, list[float]] = {name: [] for name in pages}
        for _ in range(ROUNDS):
            for name, page in pages.items():
                times[name] += latencies(page)
    medians = {name: statistics.median(values) for name, values in times.items()}
    print(f"{machine()}; medians of {ROUNDS * PRESSES} presses")
    print(f"svdash {medians['svdash']:.1f} ms; whole figures {medians['plain']:.1f} ms")
    against("ratio", medians["svdash"] / medians["plain"], at_most=0.6)


if __name__ == "__main__":
    main()
