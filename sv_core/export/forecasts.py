"""Forecasts as CSV, JSON and text."""

import math
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..calendars import period_name
from ..data.wording import counted
from ..phrases import percent
from .tables import to_csv

if TYPE_CHECKING:
    from ..forecasting.summary import VolatilitySummary


def forecasts_csv(frame: pd.DataFrame) -> str:
    """The frame's columns, without its index, to six significant digits. A missing number is an empty cell."""
    short = {
        name: [float(f"{value:.6g}") for value in column]
        for name, column in frame.select_dtypes(float).items()
    }
    return to_csv(frame.assign(**{str(name): column for name, column in short.items()}))


def summary_to_dict(summary: "VolatilitySummary") -> dict[str, Any]:
    """`outlook` holds the rows of `volatility_outlook` by span, and `risk` lists those of `value_at_risk`."""
    return {"outlook": summary.ahead.to_dict("index"), "risk": summary.risk.to_dict("records")}


def summary_to_text(summary: "VolatilitySummary") -> str:
    """The outlook and the risk as two small tables. It leaves a recent break's warning to the caller."""
    lines = [
        "Annualised volatility: now, and the median of what the returns will show (with 90% bands)",
        *(
            f"  {label:<16}{value:7.1%}   {lower:.1%} to {upper:.1%}"
            for label, value, lower, upper in headline_volatilities(summary)
        ),
        "",
        f"{'Loss in log return':<22}Value at risk   Expected shortfall",
        *(
            f"  {horizon + ', ' + level:<20}{loss:>13}{shortfall:>21}"
            for horizon, level, loss, shortfall in risk_cells(summary.risk, summary.periods_per_year)
        ),
        "  For a long position, and blind to scheduled news. Brackets give a large loss's share of the position.",
    ]
    return "\n".join(lines)


def headline_volatilities(summary: "VolatilitySummary") -> list[tuple[str, float, float, float]]:
    """A label, a volatility and its band: now, and over each span. A single return shows no volatility."""
    spans = summary.ahead[summary.ahead["periods"] > 1]
    return [("Now", *summary.now)] + [
        (f"Next {span}", row["median"], row["lower"], row["upper"]) for span, row in spans.iterrows()
    ]


def risk_cells(risk: pd.DataFrame, periods_per_year: float) -> list[list[str]]:
    """The horizon, level, value at risk and expected shortfall of each row, as they are shown."""
    return [
        [counted(row["horizon"], period_name(periods_per_year)), percent(row["level"], 6)]
        + [_loss(row[measure]) for measure in ("value_at_risk", "expected_shortfall")]
        for row in risk.to_dict("records")
    ]


def _loss(log_loss: float) -> str:
    """With its share of the position, where that is clearly less."""
    share = f" ({-math.expm1(-log_loss):.0%})" if log_loss >= 0.15 else ""
    return f"{log_loss:z.2%}{share}".replace("-", "−")
