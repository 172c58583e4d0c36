"""The page in Chromium, with the gestures that the tests share."""

import io
import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import Page, expect

import sv_core as sv
from harness.processes import wait_for
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.catalogue import TABLE_1
from svdash.callbacks.tabs import TABS
from svdash.layouts.scales import ADVANCED, MAIN


def price_file(
    seed: int = 0, days: int = 1500, frequency: str = "B", model: sv.Params = TABLE_1, **more_columns: Any
) -> bytes:
    prices = 100 * np.exp(sv.simulate(model, days + 1, seed)["return"].cumsum().to_numpy())
    dates = pd.date_range("1990-01-01", periods=days + 1, freq=frequency, name="Date")
    return pd.DataFrame({"Close": prices, **more_columns}, dates).to_csv().encode()


def wide_file(**lengths: int) -> bytes:
    """A column of prices for each name, with so many returns."""
    columns = {
        name: pd.read_csv(io.BytesIO(price_file(seed, days)), index_col="Date")["Close"]
        for seed, (name, days) in enumerate(lengths.items())
    }
    return pd.DataFrame(columns).to_csv().encode()


def bar_file(seed: int = 0, days: int = 1500, model: sv.Params = TABLE_1) -> bytes:
    """With each day's high and low, from a path within the day."""
    path = sv.simulate(model, days + 1, seed)
    steps = np.random.default_rng(seed).standard_normal((days + 1, 40))
    steps *= (path["y"] + path["z"]).to_numpy()[:, None] / np.sqrt(250 * 40)
    prices = 100 * np.exp(steps.cumsum()).reshape(steps.shape)
    columns = {"High": prices.max(axis=1), "Low": prices.min(axis=1), "Close": prices[:, -1]}
    return (
        pd.DataFrame(columns, pd.bdate_range("1990-01-01", periods=days + 1, name="Date")).to_csv().encode()
    )


class Dashboard:
    def __init__(self, page: Page, url: str) -> None:
        self.page, self.url = page, url
        self.complaints: list[str] = []
        self.requests: list[Any] = []
        page.set_default_timeout(60_000)
        page.on(
            "console",
            lambda line: self.complaints.append(line.text) if line.type in ("error", "warning") else None,
        )
        # From the start: Playwright catches dialogs only a moment after it is told to, and a gesture can beat it.
        self.file_dialogs: list[Any] = []
        page.on("filechooser", lambda dialog: self.file_dialogs.append(dialog))
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.on("request", lambda request: self.requests.append(request))

    def open(self, query: str = "") -> "Dashboard":
        self.page.goto(self.url + query)
        return self.loaded()

    def loaded(self) -> "Dashboard":
        self.expect("#data-line").to_contain_text("returns")
        self.expect("[role=slider][aria-valuetext]").to_have_count(len(MAIN + ADVANCED))
        self.page.wait_for_selector("[role=tabpanel]:not([hidden])[aria-busy=false]")
        return self

    def expect(self, selector: str) -> Any:
        return expect(self.page.locator(selector))

    def until(self, condition: Any, what: str) -> Any:
        return wait_for(lambda: self.page.wait_for_timeout(40) or condition(), what, 60)

    def traces(self, chart: str) -> dict[str, Any]:
        script = (
            "id => JSON.stringify(document.querySelector(`.js-plotly-plot:is(${id}, ${id} *)`)?.data ?? [])"
        )
        # As text, since Playwright is slow to pass thousands of numbers one by one.
        drawn = [
            t for t in json.loads(self.page.evaluate(script, f"#graph-{chart}")) if t.get("visible", True)
        ]
        return {trace.get("name", trace["type"]): trace for trace in drawn}

    def trace(self, chart: str, name: str) -> Any:
        return self.until(lambda: self.traces(chart).get(name), f"{name} in {chart}")

    def shows(self, chart: str, name: str, expected: Any) -> None:
        def matches() -> bool:
            drawn = np.array(self.traces(chart).get(name, {}).get("y", []), dtype=float)
            return drawn.shape == np.shape(expected) and np.allclose(drawn, expected, rtol=2e-5, atol=1e-9)

        self.until(matches, f"the right {name} in {chart}")

    def shows_model(self, p: sv.Params, name: str = "Model (sliders)") -> None:
        years = np.arange(1, 251) / 250
        self.shows("leverage", name, sv.leverage(p, years))
        self.shows("acf", name, sv.volatility_acf(p, years))

    def sliders(self) -> sv.Params:
        """To the last digit, which the boxes do not show."""
        held = self.page.evaluate("svdash.state.params")
        return sv.Params(**{name: held[name] for name in TABLE_1.as_dict() if name in held})

    def call(self, module: str, function: str, *more: Any) -> Any:
        """One of the scripts' functions of the state."""
        script = """async ([module, name, more]) =>
            JSON.stringify((await import(module))[name](svdash.state, ...more))"""
        module = module if self.url.startswith("file:") else f"./assets/{module}"
        return json.loads(self.page.evaluate(script, [module, function, more]))

    def fit_in_force(self) -> sv.FitResult:
        return fit_from_dict(self.until(lambda: self.call("fit/fits.js", "fitInForce"), "a fit"))

    def forecast_fit(self) -> sv.FitResult:
        return fit_from_dict(self.until(lambda: self.call("fit/fits.js", "forecastFit"), "the Bayesian fit"))

    def go_to(self, tab: str) -> None:
        if not self.page.is_visible(f"#tab-{tab}"):
            self.page.click(f"#room-{TABS[tab].room}")
        self.page.click(f"#tab-{tab}")

    def drag(self, name: str, pixels: float, steps: int, each_step: Any = lambda: None) -> float:
        """Gives the handle's last position."""
        handle = self.page.locator(f"#slider-{name} [role=slider]")
        handle.scroll_into_view_if_needed()
        box = handle.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        for step in range(1, steps + 1):
            self.page.mouse.move(x + pixels * step / steps, y)
            each_step()
        self.page.mouse.up()
        return float(handle.get_attribute("aria-valuenow"))

    def type(self, identifier: str, text: object) -> None:
        self.page.fill(f"#{identifier}", str(text))
        self.page.press(f"#{identifier}", "Enter")

    def value(self, name: str) -> float:
        return float(self.page.input_value(f"#value-{name}"))

    def choose(self, identifier: str, label: str) -> None:
        self.page.select_option(f"#{identifier}", label=label)

    def unfold(self, identifier: str) -> None:
        if self.page.get_attribute(f"#{identifier}", "open") is None:
            self.page.click(f"#{identifier} > summary")

    def overlay(self, label: str) -> None:
        self.unfold("explore")
        self.page.locator("#overlays, #scales").get_by_text(label).click()

    def upload(self, content: bytes, name: str = "prices.csv", target: str = "upload") -> None:
        self.page.set_input_files(
            f"#{target} input", {"name": name, "mimeType": "text/csv", "buffer": content}
        )

    def upload_all(self, files: dict[str, bytes]) -> None:
        sent = [{"name": name, "mimeType": "text/csv", "buffer": content} for name, content in files.items()]
        self.page.set_input_files("#upload input", sent)

    def store(self, record: dict[str, Any], file: dict[str, Any]) -> None:
        """Put in this tab's browser storage what an earlier release would have left there."""
        self.page.goto(f"{self.url}health")  # so that the page does not save over it
        script = """([record, file]) => new Promise((resolve) => {
            indexedDB.open("svdash").onsuccess = ({target: {result: db}}) => {
                const transaction = db.transaction(["tabs", "files"], "readwrite");
                transaction.objectStore("files").put(file, sessionStorage.svdashTab);
                transaction.objectStore("tabs").put(record, sessionStorage.svdashTab);
                transaction.oncomplete = resolve;
            };
        })"""
        self.page.evaluate(script, [record, file])

    def answer_file_dialog(self, content: bytes, name: str = "prices.csv") -> None:
        self.until(lambda: self.file_dialogs, "the file dialog")
        self.file_dialogs.pop().set_files({"name": name, "mimeType": "text/csv", "buffer": content})

    def start_fit(self, **options: object) -> None:
        for name, value in sorted(options.items(), key=lambda item: "fixed" not in item[0]):
            if (slider := name.removeprefix("fixed_")) in MAIN:
                self.type(f"value-{slider}", value)
                self.page.click(f"#lock-{slider}")
                continue
            self.unfold("fit-options")
            self.page.fill(f"#option-{name}", str(value))
        self.page.click("#fit-button:visible, #forecast-button:visible")

    def fit(self, **options: object) -> None:
        self.start_fit(**options)
        self.expect("#fit-status:visible, #forecast-status:visible").to_contain_text("Done")
        self.idle()

    def idle(self) -> None:
        self.until(lambda: self.page.evaluate("svdash.isIdle()"), "every answer")

    def forgets_click(self, chart: str) -> None:
        """Until then, Plotly would count the release of a drag as the first half of a double click."""
        script = """id => {
            const plot = document.querySelector(`#graph-${id} .js-plotly-plot`);
            return Date.now() - plot._mouseDownTime > plot._context.doubleClickDelay;
        }"""
        self.until(lambda: self.page.evaluate(script, chart), "the last click to lapse")

    def download(self, selector: str) -> bytes:
        with self.page.expect_download() as pending:
            self.page.click(selector)
        return Path(pending.value.path()).read_bytes()

    def download_table(self, selector: str) -> pd.DataFrame:
        return pd.read_csv(io.BytesIO(self.download(selector)))
