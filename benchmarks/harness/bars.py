"""Daily bars from the model simulated within the day. They owe nothing to the filter's measurement equation."""

from dataclasses import replace

import numpy as np
import pandas as pd

import sv_core as sv


def simulate_bars(p: sv.Params, days: int, seed: int = 0, steps: int = 78, night: int = 0) -> pd.DataFrame:
    """Columns High, Low, Close and rv5, and the true annualised `volatility`, by date, after one first bar.

    The first `night` of each day's `steps` pass while the market is shut. A Student-t shock scales a whole day.
    """
    rng = np.random.default_rng([seed, 1])
    path = sv.simulate(
        replace(p, mu=0.0, shock_dof=None), (days + 1) * steps, seed, periods_per_year=250 * steps
    )
    moves = path["return"].to_numpy().reshape(-1, steps)
    if p.shock_dof is not None:
        moves = moves * np.sqrt((p.shock_dof - 2) / rng.chisquare(p.shock_dof, (days + 1, 1)))
    prices = 100 * np.exp(np.cumsum(moves + p.mu / (250 * steps))).reshape(-1, steps)
    columns = {
        "High": prices[:, night:].max(axis=1),
        "Low": prices[:, night:].min(axis=1),
        "Close": prices[:, -1],
        "rv5": (moves[:, night:] ** 2).sum(axis=1),
        "volatility": (path["y"] + path["z"]).to_numpy().reshape(-1, steps).mean(axis=1),
    }
    return pd.DataFrame(columns, index=pd.bdate_range("1950-01-02", periods=days + 1, name="Date"))


def as_series(bars: pd.DataFrame, measure: str = "range") -> sv.SeriesData:
    """What the reader makes of the bars' closes with their "range" or their "realized" variance."""
    columns = ["High", "Low", "Close"] if measure == "range" else ["Close", "rv5"]
    return replace(sv.read_series(bars[columns]), periods_per_year=250)
