"""Take the pictures in docs/images anew. Run it with the Python of .venv, after the tests have run once."""

import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "benchmarks"))

from harness.chromium import chromium  # noqa: E402
from harness.processes import web  # noqa: E402

SCENES = {
    "lesson": "?v=1&lesson=two_scales&overlays=parts,log_value&y_inf=0.09&z_inf=0.055&tau_z=0.8",
    "presenting": "?lesson=absolute&power=1&tau_z=1.5&nu=3.5&present=1",
    "distribution": "?view=distribution",
    "map": "?view=map",
}
DRAWING_MILLISECONDS = 2500


def main() -> None:
    images = ROOT / "docs/images"
    with tempfile.TemporaryDirectory() as folder, web(Path(folder)) as server, chromium() as browser:
        for name, query in SCENES.items():
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(server.url + query)
            page.wait_for_selector("[role=tabpanel][aria-busy=false] .xtick text", timeout=120_000)
            page.wait_for_timeout(DRAWING_MILLISECONDS)
            page.screenshot(path=images / f"{name}.png")

        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.wait_for_selector("#graph-acf .xtick text")
        page.click("#fit-button")
        page.wait_for_selector("#fit-status:has-text('Done')", timeout=120_000)
        page.get_by_role("button", name="Absolute returns", exact=True).click()
        page.wait_for_timeout(2 * DRAWING_MILLISECONDS)
        page.screenshot(path=images / "page.png")
        page.set_viewport_size({"width": 1366, "height": 4000})  # or the fixed header would cover the card
        page.wait_for_timeout(DRAWING_MILLISECONDS)
        page.locator("#posterior-card").screenshot(path=images / "fit.png")

        page.click("#tab-volatility")
        page.emulate_media(color_scheme="dark")
        page.set_viewport_size({"width": 1366, "height": 920})
        page.wait_for_selector("#panel-volatility[aria-busy=false] .xtick text")
        page.wait_for_timeout(DRAWING_MILLISECONDS)
        page.screenshot(path=images / "volatility.png")

        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url + "?view=many&sample=sp500&many-mode=windows")
        page.wait_for_selector("#many-content .message")
        page.click("#many-button")
        page.wait_for_selector("#many-status:has-text('Done')", timeout=120_000)
        page.set_viewport_size({"width": 1366, "height": 980})
        page.wait_for_timeout(DRAWING_MILLISECONDS)
        page.screenshot(path=images / "many.png")


if __name__ == "__main__":
    main()
