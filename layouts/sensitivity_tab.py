"""The Sensitivity tab's heat map of elasticities, and its words."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.calendars import period_name
from sv_core.data.wording import counted, joined
from sv_core.model.params import Params
from sv_core.model.powers import POWERS
from sv_core.model.quantities import QUANTITIES

from .controls import Menu
from .curves_tab import power_button
from .parts import aria, button, card, live, symbol, with_subscripts
from .scales import MAIN
from .units import signed

_ORDERS = {"volatility": 2, "kurtosis": 4}
_TITLES = {"leverage": "Leverage", "acf": "Autocorrelation"}
_LAGS = {1: "short", 20: "middle", 100: "long"}
_FORECASTS = {"volatility_month": "Next month's volatility", "value_at_risk_10": "Value at risk"}
_IN_PERCENT = ("volatility", *_FORECASTS)
_FULL_COLOUR = 2.0
_CAPTION: list[Any] = [
    "A cell is the percent change in the output's size when the parameter's size grows by 1%. ",
    html.Span("Click one to see the whole range. ", id="sensitivity-hint"),
    "The value at risk is at 99%.",
]

OUTPUT = Menu(
    "sensitivity-output",
    "Output",
    {"volatility": "Standard deviation", "kurtosis": "Kurtosis"}
    | {
        f"{curve}_{lag}": f"{title}, {word} lag"
        for curve, title in _TITLES.items()
        for lag, word in _LAGS.items()
    }
    | _FORECASTS,
    "volatility",
)
PARAMETER = Menu("sensitivity-parameter", "Against", {name: QUANTITIES[name].title for name in MAIN}, "nu")


def label(output: str, periods_per_year: float) -> str:
    """Of a row of `sv.sensitivity`."""
    kind, _, count = output.rpartition("_")
    if not count.isdigit():
        return OUTPUT.choices[output]
    return f"{_TITLES.get(kind) or _FORECASTS[output]}, {counted(int(count), period_name(periods_per_year))}"


def scale_of(output: str) -> float:
    return 100 if output in _IN_PERCENT else 1


def _number(output: str, value: float) -> str:
    if abs(value) < 0.01 and output not in _IN_PERCENT:
        return signed(value, ".4f")
    return (
        signed(value * scale_of(output)) + "%" * (output in _IN_PERCENT) if math.isfinite(value) else "none"
    )


@dataclass(frozen=True)
class HeatMap:
    """A table of `sv.sensitivity`, or some of its rows, with what is needed to word it."""

    table: pd.DataFrame
    params: Params
    power: int
    periods_per_year: float
    chosen: tuple[str, str]
    """The output and the parameter whose profile is drawn."""
    fitted: pd.Series | None = None
    """The fit's values, which stand beside the table's."""

    def why_missing(self, output: str) -> str:
        kind, p = output.partition("_")[0], self.params
        if output in _FORECASTS:
            return "A month is shorter than one period."
        order = _ORDERS.get(kind) or (self.power + 1 if kind == "leverage" else 2 * self.power)
        name = "shock_dof" if p.tail_exponent > order else "nu" if p.nu == p.tail_exponent else "nu_z"
        return f"Does not exist: it needs {QUANTITIES[name].symbol} > {order}."

    def stationary_rows(self, **more: Any) -> Component:
        rows = [self._row(output, **more) for output in self.table.index if output not in _FORECASTS]
        return live("elasticities", rows, html.Tbody)

    def offer(self) -> Component:
        curves = self.table["value"].filter(regex="^(leverage|acf)_")
        lacking = self.power == 2 and curves.isna().any()
        words = (
            "The curves of absolute returns need only ν > 2."
            if lacking
            else f"The curves are of {POWERS[self.power]} returns."
        )
        return live("sensitivity-offer", [words, power_button(3 - self.power)], className="caption")

    def component(self) -> Component:
        values = [html.Th("Fit", scope="col", className="of-fit")] if self.fitted is not None else []
        names = [html.Th(symbol(name), scope="col", title=QUANTITIES[name].title) for name in MAIN]
        head = [html.Td(), html.Th("Sliders", scope="col"), *values, *names]
        forecasts = [self._row(output) for output in self.table.index if output in _FORECASTS]
        parts = [html.Thead(html.Tr(head)), self.stationary_rows(), html.Tbody(forecasts)]
        table = html.Table(parts, id="sensitivity-table", className="elasticities")
        return html.Div(table, className="scroller", tabIndex=0, role="group", **aria(label="Elasticities"))

    def _row(self, output: str, **more: Any) -> Component:
        value, *elasticities = (self.table[column][output] for column in ("value", *MAIN))
        cells: list[Component] = [html.Td(_number(output, value), className="value")]
        if self.fitted is not None:
            cells.append(html.Td(_number(output, self.fitted[output]), className="of-fit"))
        if value and math.isfinite(value):
            cells += [self._cell(output, *pair) for pair in zip(MAIN, elasticities, strict=True)]
        else:
            reason = "It is 0, so it has no change in percent." if value == 0 else self.why_missing(output)
            cells.append(html.Td(with_subscripts(reason), colSpan=len(MAIN), className="missing"))
        return html.Tr([html.Th(label(output, self.periods_per_year), scope="row"), *cells], **more)

    def _cell(self, output: str, name: str, elasticity: float) -> Component:
        if not math.isfinite(elasticity):
            return html.Td("held", title="The other correlations leave this one no room to move.")
        cell = button(
            elasticity_in_words(elasticity),
            "setControl",
            f"{OUTPUT.id}={output}&{PARAMETER.id}={name}",
            className="raises" if elasticity > 0 else "lowers",
            style={"--heat": f"{heat(elasticity):.2f}"},
            **aria(pressed=str((output, name) == self.chosen).lower()),
        )
        return html.Td(cell, className="heat")

    def sentence(self) -> str:
        """The parameter that moves the most outputs furthest; then, for the forecasts, the one that leads there."""
        sizes = self.table[list(MAIN)].abs().dropna(how="all")
        if sizes.empty:
            return "None of these outputs exists at this ν."
        leaders = sizes.idxmax(axis=1)
        first = max(MAIN, key=lambda name: ((leaders == name).sum(), sizes[name].sum()))
        led = [str(output) for output in leaders.index[leaders == first]]
        kinds = dict.fromkeys(label(output, 1).partition(",")[0].lower() for output in led)
        words = f"{_named(first)} matters most: it leads in {len(led)} of {len(sizes)} outputs ({joined([*kinds])})."
        if "volatility_month" not in leaders:
            return words
        name = str(leaders["volatility_month"])
        change = float(self.table[name]["volatility_month"])
        way = "raises" if change > 0 else "lowers"
        effect = f"1% more{' in size' * (name == 'rho_xy')} {way} it by {abs(change):.2f}%"
        return f"{words} Next month's volatility hangs most on {QUANTITIES[name].symbol}: {effect}."


def _named(name: str) -> str:
    return f"The {QUANTITIES[name].title.lower()} {QUANTITIES[name].symbol}"


def heat(elasticity: Any) -> Any:
    """From 0 to 1. By the root, so that small effects show beside those of ν near its bound."""
    return np.sqrt(np.minimum(np.abs(elasticity) / _FULL_COLOUR, 1))


def elasticity_in_words(elasticity: float) -> str:
    if abs(elasticity) < 0.005:
        return "0"
    return signed(elasticity, "+.2f" if abs(elasticity) < 10 else "+.0f")


def heat_map_card(shown: HeatMap, title: Any) -> Component:
    sentence = html.P(with_subscripts(shown.sentence()), id="sensitivity-sentence")
    caption = html.P(_CAPTION, className="caption")
    return card(title, [sentence, shown.component(), shown.offer(), caption])
