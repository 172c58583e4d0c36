"""Scores against every rival: fit each model once on the first 70% of a series, and forecast from each later day."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import warnings
from typing import Any

import numpy as np
import pandas as pd

import sv_core as sv
from harness.price_files import add_series_arguments, named_series
from harness.report import against
from sv_core.data.intake import Observations, observe
from sv_core.evaluation.rivals import rivals_for
from sv_core.evaluation.scoring import qlike
from sv_core.filtering.periods import irregular
from sv_core.forecasting.origins import rolling_forecasts

HORIZONS = (1, 5, 21, 63)
TRAINING_SHARE = 0.7
GJR, MF2, RANGE_GJR, HAR = "GJR-t", "MF2-GARCH-t", "Range GJR-t", "HAR-t"
BEST = "best rival"


def losses(forecasts: Any, data: Observations, first: int) -> pd.Series:
    """Mean QLIKE at each horizon, and minus the log score. Halts are left out."""
    squares = np.where(irregular(data.values), np.nan, (data.values - data.values[:first].mean()) ** 2)[
        first:
    ]
    means = {}
    for variance, horizon in zip(forecasts.variance.T, HORIZONS, strict=True):
        sums = np.convolve(squares, np.ones(horizon), "valid")
        means[f"QLIKE {horizon}"] = np.nanmean(qlike(variance[: len(sums)], sums))
    return pd.Series(means | {"log score": -forecasts.log_density[np.isfinite(squares)].mean()})


def leads(data: Observations, method: str) -> pd.DataFrame:
    """This model's lead over each rival and over the best of them, chosen after the fact for each score."""
    first = round(TRAINING_SHARE * len(data))
    train = data.rows(slice(first))
    own = losses(rolling_forecasts(sv.fit(train, method, bootstrap=0), data, first, HORIZONS), data, first)
    forecasts = {
        name: rival(train).forecast(data, first, HORIZONS) for name, rival in rivals_for(data).items()
    }
    table = pd.DataFrame({name: losses(f, data, first) - own for name, f in forecasts.items() if f.usable}).T
    table.loc[BEST] = table.min()
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_series_arguments(parser)
    parser.add_argument("--method", choices=("likelihood", "bayes"), default="likelihood")
    parser.add_argument("--closes-only", action="store_true")
    args = parser.parse_args()
    warnings.simplefilter("ignore", sv.SVWarning)

    print("Lead over the best rival, in thousandths: QLIKE at 1, 5, 21 and 63 periods, and the log score")
    tables = {}
    for name, source in named_series(args.paths):
        try:
            data = observe(source.between(args.since, args.until))
            tables[name] = leads(data.closes_only() if args.closes_only else data, args.method)
        except sv.SVError as error:
            print(f"{name} is left out: {error}")
        else:
            print(
                f"{name[:23]:24}" + "".join(f"{1e3 * x:9.1f}" for x in tables[name].loc[BEST].to_numpy()),
                flush=True,
            )

    table = pd.concat(tables, names=["series", "rival"])
    wins = table > 0
    print(f"\nSeries won, of {len(tables)}\n{wins.groupby('rival', sort=False).sum()}")
    print(f"\nMedian lead, in thousandths\n{(1e3 * table.groupby('rival', sort=False).median()).round(1)}\n")
    day, month, score = (
        wins[column].unstack().astype(float) for column in ("QLIKE 1", "QLIKE 21", "log score")
    )
    against("One day, better than both GJR-t and MF2-GARCH", (day[GJR] * day[MF2]).mean(), at_least=0.94)
    against("One day, better than the best rival", day[BEST].mean(), at_least=0.85)
    against("Log score, better than the best rival", score[BEST].mean(), at_least=0.75)
    monthly = [name for name in (GJR, MF2, RANGE_GJR) if name in month]
    for name in monthly:
        against(f"21 days, better than {name}", month[name].mean(), at_least=0.75)
    print(f"21 days, better than all of these at once: {month[monthly].min(axis=1).mean():.2f}")
    if HAR in day:
        against("One day, better than HAR", day[HAR].mean(), at_least=0.8)


if __name__ == "__main__":
    main()
