"""A few numbers of the data, the sliders and the fit, side by side."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.arrays import Floats
from sv_core.model.exponentials import sigma_moment
from sv_core.model.params import Params
from sv_core.model.shape import sample_shape
from sv_core.model.shock import absolute_moment

from .figures.curves import CurveCharts
from .figures.lines import Lines
from .parts import aria, live, term, with_subscripts
from .units import duration, signed

_GAP = (
    "How far the {} line typically lies from the dots (the root mean square, in the chart's units). Where the fit in "
    "force matched only some lags, every column counts those alone."
)
_LIKE_THE_LINE = (
    " Where a model's line is a typical sample's, so is this figure. Otherwise it is the long-run one, which "
    "storms rarer than any sample can lift far above the data's."
)
_GAPS = {"distance": "leverage", "distance-acf": "acf"}
_ROWS = {
    "average": (
        "Mean volatility",
        "The volatility's long-run mean, y∞ + z∞. Data never show their volatility itself.",
    ),
    "volatility": ("Standard deviation", f"Of the returns.{_LIKE_THE_LINE}"),
    "kurtosis": ("Kurtosis", f"How fat the tails of one return are. A Gaussian has 3.{_LIKE_THE_LINE}"),
    "fast": ("Shorter time scale", "A shock to the faster factor fades to about a third in this time."),
    "slow": ("Longer time scale", "A shock to the slower factor fades to about a third in this time."),
    "distance": ("Gap in the leverage", _GAP.format("leverage")),
    "distance-acf": ("Gap in the autocorrelation", _GAP.format("autocorrelation")),
}


def _a_year(volatility: float) -> str:
    return f"{signed(100 * volatility)}% a year"


def exact_readings(p: Params, periods_per_year: float) -> dict[str, str]:
    variance = sigma_moment(p, 2)
    kurtosis = absolute_moment(p, 4) * sigma_moment(p, 4) / variance**2
    fast, slow = sorted([p.tau_y, p.tau_z]) if p.z_inf else (p.tau_y, 0)
    return {
        "average": _a_year(p.y_inf + p.z_inf),
        "volatility": _a_year(math.sqrt(variance)),
        "kurtosis": signed(kurtosis) if math.isfinite(kurtosis) else "infinite",
        "fast": duration(fast, periods_per_year),
        "slow": duration(slow, periods_per_year) if p.z_inf else "no slow factor",
    }


def _readings(lines: Lines, charts: CurveCharts) -> dict[str, str]:
    found = exact_readings(lines.model.params, charts.view.periods_per_year)
    if lines.samples:
        found["volatility"] = f"typically {_a_year(lines.samples.volatility)}"
        found["kurtosis"] = f"{signed(lines.samples.kurtosis, '.2g')} in a typical sample"
    else:
        found["kurtosis"] += " in the long run"
    for name, curve in _GAPS.items() if charts.sample is not None else ():
        gap = (lines.values[curve] - charts.dots[curve])[charts.matched(curve)]
        found[name] = signed(math.hypot(*gap) / math.sqrt(len(gap)), "#.3g")
    return found


def sliders_cells(charts: CurveCharts) -> list[Component]:
    found = _readings(charts.sliders, charts) if charts.sliders else {}
    return [live(f"reading-{name}", found.get(name, "–"), html.Td, id=f"reading-{name}") for name in _ROWS]


def readings_table(charts: CurveCharts, returns: Floats) -> Component:
    data = {"volatility": _a_year(returns.std() * charts.view.periods_per_year**0.5)}
    if charts.sample is not None:
        data["kurtosis"] = signed(sample_shape(returns, 1)[1])
    columns: dict[tuple[str, str], list[Any]] = {("Data", "data"): _cells(data)}
    for name, fit, lines in charts.fits:
        columns[name, "fit" if fit is charts.fit else "beside"] = _cells(_readings(lines, charts))
    columns["Sliders", "sliders"] = sliders_cells(charts)
    owners = [
        html.Th(with_subscripts(name), scope="col", className=f"owner of-{tone}") for name, tone in columns
    ]
    rows = [
        html.Tr([html.Th([term(*_ROWS[name]), _lags_counted(name, charts)], scope="row"), *cells])
        for name, *cells in zip(_ROWS, *columns.values(), strict=True)
    ]
    head = html.Thead(html.Tr([html.Th(html.H2("Readings"), scope="col"), *owners]))
    table = html.Table([head, html.Tbody(rows)], className="readings")
    return html.Div(table, className="scroller", tabIndex=0, role="group", **aria(label="Readings"))


def _lags_counted(name: str, charts: CurveCharts) -> Component | None:
    if name not in _GAPS or (is_matched := charts.matched(_GAPS[name])).all():
        return None
    first, last = charts.view.lags[is_matched][[0, -1]]
    return html.Small(f" lags {first}–{last}", className="muted")


def _cells(found: dict[str, str]) -> list[Component]:
    return [html.Td(found.get(name, "–")) for name in _ROWS]
