"""The three pictures of "Start here". They show the data alone."""

import numpy as np
import pandas as pd

from sv_core.model.params import DAYS_PER_YEAR

from .style import DATA, FAST, MARGIN, Figure, axis, band, figure, line, plain

_MONTH = 21
_LARGE_MOVE = 0.05
_MARGIN = MARGIN | {"l": 48, "t": 8, "b": 30}


def _bars(x: list[str], y: pd.Series, colours: list[str]) -> dict[str, object]:
    return {"type": "bar", "x": x, "y": plain(y), "marker": {"color": colours}}


def return_figure(returns: pd.Series) -> Figure:
    bars = _bars(plain(returns.index), 100 * returns, [DATA] * len(returns))
    x = axis("", tickformat="%-d %b", showgrid=False, nticks=5)
    return figure([bars], x, axis("Return (%)"), showlegend=False, margin=_MARGIN)


def volatility_figure(returns: pd.Series) -> Figure:
    reach = 200 * returns.rolling(_MONTH, center=True, min_periods=5).std()
    traces = [
        line("Return", returns.index, 100 * returns, DATA, 0.8, showlegend=False),
        *band("Twice the volatility", returns.index, -reach, reach, FAST, 0.35),
    ]
    legend = {"x": 0, "y": 1, "font": {"size": 13}}
    return figure(traces, axis("", showgrid=False), axis("Return (%)"), legend=legend, margin=_MARGIN)


def volatility_after_a_month(returns: pd.Series) -> pd.Series:
    """The next month's mean volatility, in percent a year: after a fall, a small change and a rise."""
    change = np.expm1(returns.rolling(_MONTH).sum())
    coming = 100 * (DAYS_PER_YEAR * (returns**2).rolling(_MONTH).mean().shift(-_MONTH)) ** 0.5
    kinds = pd.cut(
        change, [-1, -_LARGE_MOVE, _LARGE_MOVE, np.inf], labels=["a fall", "little change", "a rise"]
    )
    return coming.groupby(kinds, observed=False).mean()


def leverage_figure(after: pd.Series) -> Figure:
    bars = _bars([f"After<br>{kind}" for kind in after.index], after, [FAST, DATA, DATA])
    y = axis("Volatility (% a year)")
    return figure([bars], axis("", showgrid=False), y, showlegend=False, margin=_MARGIN)
