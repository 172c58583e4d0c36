"""The Bayesian fit on short windows of real series, each scored on the year that followed it.

A window ends on a random day from 2012 on. The model and its rivals are fitted to the window alone, once.
"""

import argparse
import warnings
import zlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import sv_core as sv
from harness.price_files import add_series_arguments, named_series
from sv_core.data.intake import Observations, observe
from sv_core.evaluation.rivals import rivals_for
from sv_core.evaluation.scoring import qlike
from sv_core.forecasting.origins import rolling_forecasts
from sv_core.parallel import as_finished, cores

AHEAD = 250
RIVALS = ("GJR-t", "EWMA")


def case(task: tuple[Observations, int]) -> dict[str, Any]:
    data, length = task
    window, future = data.rows(slice(length)), data.values[length:]
    with warnings.catch_warnings(action="ignore"):
        fit = sv.fit(window, "bayes")
        own = rolling_forecasts(fit, data, length, (1,), [0.99], fit.draws)
        outlook = sv.volatility_outlook(fit, window)
        rivals = {name: rivals_for(data)[name](window).forecast(data, length) for name in RIVALS}
    losses = {name: qlike(made.variance[:, 0], future**2).mean() for name, made in rivals.items()}
    row: dict[str, Any] = {"returns": length, "trustworthy": fit.trustworthy, "sound": fit.grade == "sound"}
    row |= {f"beats {name}": qlike(own.variance[:, 0], future**2).mean() < losses[name] for name in RIVALS}
    for span in ("month", "year"):
        periods, lower, upper = outlook.loc[span, ["periods", "lower", "upper"]].to_numpy(float)
        row[f"band holds the {span}"] = (
            lower <= np.sqrt(np.mean(future[: int(periods)] ** 2) / data.dt) <= upper
        )
    row["losses beyond the 99% value at risk"] = np.mean(future < -own.value_at_risk[:, 0])
    for doubt in ("white noise", "stays there"):
        row[f"told: {doubt}"] = any(doubt in warning for warning in fit.warnings)
    told = {answer.topic: answer.support != "prior" for answer in fit.answers}
    topics = ("second_factor", "fast_time", "slow_time", "leverage", "tails")
    return row | {f"answered: {topic}": told.get(topic, False) for topic in topics}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_series_arguments(parser)
    parser.add_argument("--lengths", nargs="+", type=int, default=[60, 120, 250, 500, 1250])
    parser.add_argument("--cuts", type=int, default=3, help="windows of each length from each series")
    parser.add_argument("--closes-only", action="store_true")
    parser.add_argument("--processes", type=int, default=cores())
    options, tasks = parser.parse_args(), []
    for name, series in named_series(options.paths):
        series = series.between(options.since, options.until)
        with warnings.catch_warnings(action="ignore"):
            data = replace(observe(series.closes_only() if options.closes_only else series), doubts=())
        assert data.dates is not None
        rng = np.random.default_rng(zlib.crc32(name.encode()))
        for length in options.lengths:
            first = max(int((data.dates.year < 2012).sum()), length)
            for end in (
                rng.integers(first, len(data) - AHEAD, options.cuts) if first < len(data) - AHEAD else ()
            ):
                tasks.append((data.rows(slice(end - length, end + AHEAD)), length))
    cases = pd.DataFrame(row for _, row in as_finished(case, tasks, options.processes)).groupby("returns")
    print(f"Percent of cases, by the window's length. Cases: {cases.size().to_dict()}")
    print((100 * cases.mean()).T.to_string(float_format="{:.1f}".format))


if __name__ == "__main__":
    main()
