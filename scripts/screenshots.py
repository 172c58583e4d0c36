"""Take the pictures in docs/images anew. Run it with the Python of .venv, after the tests have run once."""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "benchmarks"))

from harness.chromium import chromium  # noqa: E402
from harness.processes import web  # noqa: E402
from svdash.launcher import main as svdash  # noqa: E402

IMAGES = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "docs/images"
SCENES = {
    "lesson": "?v=1&lesson=two_scales&overlays=parts,log_value&y_inf=0.09&z_inf=0.055&tau_z=0.8",
    "presenting": "?lesson=absolute&power=1&tau_z=1.5&nu=3.5&present=1",
    "distribution": "?view=distribution",
}
_IS_STILL = """async () => {
  const look = () => svdash.isIdle() && document.body.innerHTML;
  const before = look();
  await new Promise((resolve) => setTimeout(resolve, 500));
  return Boolean(before) && before === look();
}"""


def settle(page: Page) -> None:
    """Charts are drawn after their answer arrives, so the page must also have stopped changing."""
    page.wait_for_selector("[role=tabpanel]:not([hidden]) .xtick text")
    while not page.evaluate(_IS_STILL):
        pass


def visit(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(180_000)
    page.goto(address)
    page.wait_for_selector("#data-line:has-text('returns')", state="attached")
    return page


def shoot(page: Page, name: str, height: int = 768, part: str | None = None) -> None:
    page.set_viewport_size({"width": 1366, "height": height})
    page.mouse.move(0, 0)
    settle(page)
    (page.locator(part) if part else page).screenshot(path=IMAGES / f"{name}.png")


def run(page: Page, job: str) -> None:
    page.click(f"#{job}-button")
    page.wait_for_selector(f"#{job}-status:has-text('Done')")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, web(Path(folder)) as server, chromium() as browser:
        page = visit(browser, server.url)
        run(page, "fit")
        page.wait_for_selector("#to-forecast")
        shoot(page, "page")
        page.click("#follow button")
        page.fill("#value-tau_z", "3")
        page.press("#value-tau_z", "Enter")
        page.wait_for_selector("#shortfall:has-text('95%')")
        shoot(page, "follow")
        page.click("#follow button")
        page.click("#to-fit")
        page.click("#fit-table [data-action=setBeside]:has-text('Bayesian')")
        shoot(page, "fit", part=".fit-body")
        page.click("#tab-map")
        shoot(page, "map", 920)
        page.click("#room-forecast")
        page.emulate_media(color_scheme="dark")
        shoot(page, "volatility", 920)
        page.close()

        page = visit(browser, server.url + "?view=many&sample=sp500&many-mode=windows")
        page.wait_for_selector("#many-content .message")
        run(page, "many")
        shoot(page, "many", 980)
        page.close()

        for name, query in SCENES.items():
            page = visit(browser, server.url + query)
            shoot(page, name)
            page.close()

        svdash(["site", "--html", str(handout := Path(folder, "svdash.html"))])
        shoot(visit(browser, handout.as_uri()), "handout")


if __name__ == "__main__":
    main()
