"""A backtest in pictures. Each takes `Backtest.as_dict()`, or a part of it."""

from typing import Any

import numpy as np
import pandas as pd

from sv_core.calendars import period_name
from sv_core.data.wording import counted
from sv_core.evaluation.forecasts import ONE_FACTOR, THIS_MODEL
from sv_core.evaluation.standings import standings_in

from ..units import signed
from .hover import hover
from .style import DATA, FAST, FIT, NEUTRAL, Figure, axis, dots, figure, line, time_axis

MOST_MODELS = 20
"""A backtest can come back from a browser, so its size is not to be trusted."""

_BREACH, _VIOLET, _OLIVE, _TEAL = "#d9480f", "#8a72d8", "#7d9320", "#2f9fb0"
_RIVAL_STYLES = {
    ONE_FACTOR: (FAST, "solid"),
    "GARCH": (NEUTRAL, "solid"),
    "EWMA": (NEUTRAL, "dot"),
    "GJR-t": (_VIOLET, "solid"),
    "Range GJR-t": (_VIOLET, "dash"),
    "EGARCH-t": (_BREACH, "solid"),
    "Range EGARCH-t": (_BREACH, "dash"),
    "TARCH-skew-t": (_OLIVE, "dashdot"),
    "MF2-GARCH-t": (_TEAL, "solid"),
    "HAR-t": (_TEAL, "dash"),
}
"""The one-factor model is the fast factor alone. The others take colours that mean nothing elsewhere."""
_OUTCOMES = {
    (True, True): ("Clear win", FIT, "triangle-up"),
    (True, False): ("Win, maybe luck", FIT, "triangle-up-open"),
    (False, False): ("Loss, maybe luck", DATA, "triangle-down-open"),
    (False, True): ("Clear loss", DATA, "triangle-down"),
}
"""By whether the two-factor model leads, and whether by more than chance."""


def as_frame(columns: dict[str, Any]) -> pd.DataFrame:
    """One of the JSON's tables by period, on dates where its index holds them."""
    index = pd.Index(columns["index"])
    if index.dtype.kind not in "iu":
        dates = pd.to_datetime(index.astype(str).str[:19], format="ISO8601", errors="coerce")
        index = pd.RangeIndex(len(index)) if dates.hasnans else dates
    kept = list(columns["columns"].items())[:MOST_MODELS]
    return pd.DataFrame({name: np.array(values, dtype=np.float64) for name, values in kept}, index=index)


def breach_figure(backtest: dict[str, Any], level: int = 99) -> Figure:
    """Each return against the two-factor model's value at risk at `level` percent, with the breaches marked."""
    periods = 100 * as_frame(backtest["periods"])
    returns, limit = periods["return"], -periods[f"value_at_risk_{level}"]
    breaches = returns[returns < limit]
    told = hover(periods.index, "%{y:.2f}%")
    traces = [
        line("Return", returns.index, returns, DATA, 0.7, **told),
        line(f"{level}% value at risk", limit.index, limit, FIT, 1.5, **told),
        dots(f"Breach ({len(breaches):,})", breaches.index, breaches, _BREACH, 9, "x", **told),
    ]
    return figure(traces, time_axis(periods.index), axis("Log return", ticksuffix="%"))


def lead_figure(leads: dict[str, Any], title: str = "Cumulative lead") -> Figure:
    """The two-factor model's running lead over each rival, from one entry of the backtest's "leads"."""
    frame = as_frame(leads)
    traces = []
    for name, lead in frame.items():
        colour, dash = _RIVAL_STYLES.get(str(name), (DATA, "solid"))
        traces.append(line(str(name), lead.index, lead, colour, 2, dash, **hover(frame.index, "%{y:.1f}")))
    # One hopeless rival must not flatten the contest. Only leads are cut off, never a deficit.
    bottom, peaks = min(float(frame.min().min()), 0.0), frame.max()
    top = max(min(float(peaks.max()), 2.5 * float(peaks.median())), -0.1 * bottom, 1e-9)
    margin = 0.05 * (top - bottom)
    y = axis(title, span=(bottom - margin, top + margin), zerolinewidth=2)
    return figure(traces, time_axis(frame.index), y)


def score_name(score: str, horizon: int, periods_per_year: float) -> str:
    return counted(horizon, period_name(periods_per_year)) if score == "qlike" else "Whole distribution"


def _thousandths(lead: float) -> str:
    """In at most five characters, which is the room between two marks."""
    if abs(lead) >= 999:
        return "≫ 0" if lead > 0 else "≪ 0"
    if abs(lead) >= 0.9995:
        return signed(lead, "+.0f") + "k"
    return signed(1000 * lead, "+.0f" if abs(lead) >= 0.001 else "+.1f")


def horizon_figure(backtest: dict[str, Any]) -> Figure:
    """A mark for each rival and horizon: who is ahead, by how many thousandths, and whether beyond chance."""
    scores = pd.DataFrame(backtest["scores"][: MOST_MODELS**2])
    scores = scores[scores["model"] != THIS_MODEL].astype({"lead": float})
    names = [
        score_name(score, horizon, backtest["periods_per_year"])
        for score, horizon in zip(scores["score"], scores["horizon"], strict=True)
    ]
    columns = list(dict.fromkeys(names))
    scores["column"] = [columns.index(name) for name in names]
    standings = standings_in(backtest, MOST_MODELS**2)
    by_chance = np.array(
        [
            row["model"] in standings[row["score"], row["horizon"]].level_with
            for row in scores.to_dict("records")
        ]
    )
    closest_first = scores[scores["column"] == 0].sort_values("lead")["model"].tolist()
    traces = []
    for (ahead, clear), (name, colour, shape) in _OUTCOMES.items():
        marks = scores[((scores["lead"] >= 0) == ahead) & (by_chance != clear)]
        trace = dots(
            name,
            marks["column"] - 0.2,
            marks["model"].tolist(),
            colour,
            13,
            shape,
            text=[_thousandths(lead) for lead in marks["lead"]],
            textposition="middle right",
            textfont={"size": 12},
            hovertemplate="Lead over %{y}: %{text} thousandths<extra></extra>",
            cliponaxis=False,
        )
        traces.append(trace | {"mode": "markers+text"})
    x = axis(
        "",
        span=(-0.5, len(columns) - 0.5),
        tickvals=list(range(len(columns))),
        ticktext=[name.replace(" ", "<br>") for name in columns],
        tickangle=0,
        showgrid=False,
        zeroline=False,
        fixedrange=True,
    )
    y = axis("", type="category", categoryarray=closest_first[::-1], showgrid=False, fixedrange=True)
    return figure(traces, x, y)
