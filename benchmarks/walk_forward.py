"""Walking forward from 70% of each series with yearly refits: the value at risk, the scores, and a refit's time."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would add to the processor time

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from arch import arch_model

import sv_core as sv
from harness.price_files import add_series_arguments, named_series
from harness.report import against, best_times
from sv_core.data.intake import Observations, observe
from sv_core.evaluation.forecasts import CONFIDENCE_SET_SIZE, SIGNIFICANCE, THIS_MODEL, UNCALIBRATED
from sv_core.evaluation.own_model import own_models
from sv_core.evaluation.walk_forward import TESTABLE

REFITS, YEAR = 20, 250


def walk(paths: list[Path], since: str | None, until: str | None) -> None:
    risks, scores = {}, {}
    print(f"{'series':24}{'expected':>9}{'breaches':>9}{'p':>6}{'uncalib.':>9}{'p':>6}{'GJR-t':>9}{'p':>6}")
    for name, data in named_series(paths):
        try:
            test = sv.backtest(data.between(since, until))
        except sv.SVError as error:
            print(f"{name} is left out: {error}")
            continue
        risks[name], scores[name] = test.risk.loc[99], test.scores
        rows = [risks[name].loc[model] for model in (THIS_MODEL, UNCALIBRATED, "GJR-t")]
        counts = "".join(f"{row['exceedances']:9}{row['kupiec_p']:6.2f}" for row in rows)
        print(f"{name[:23]:24}{rows[0]['expected']:9.1f}{counts}", flush=True)

    tests = pd.concat(risks)[["kupiec_p", "christoffersen_p", "shortfall_p"]]
    passes = (~(tests < SIGNIFICANCE)).assign(series=1).groupby(level="model", sort=False).sum()
    losses = pd.concat(risks)["quantile_loss"].unstack("model")
    relative = losses.div(losses["GJR-t"], axis=0)
    passes["quantile loss: below GJR-t's"], passes["median ratio"] = (
        (relative < 1).sum(),
        relative.median().round(3),
    )
    print(f"\nSeries on which the 99% value at risk passes each test at the 5% level\n{passes.to_string()}")
    table = pd.concat(scores)
    counts_by = {
        "the two-factor model leads each rival": table["lead"] > 0,
        "each model is in the 90% model confidence set": table["confidence_p"] >= CONFIDENCE_SET_SIZE,
    }
    for title, holds in counts_by.items():
        counted = (
            holds.groupby(level=["model", "score", "horizon"], sort=False).sum().unstack(["score", "horizon"])
        )
        print(f"\nSeries on which {title}\n{counted.to_string()}")
    kupiec = passes["kupiec_p"]
    against("\nShare that passes Kupiec's test", kupiec[THIS_MODEL] / len(risks), at_least=0.85)
    against("Passes, less GJR-t's", kupiec[THIS_MODEL] - kupiec["GJR-t"], at_least=0)


def refits(fit: Callable[[Observations, Any], Any], data: Observations) -> None:
    previous = None
    for years in range(REFITS, 0, -1):
        previous = fit(data.rows(slice(len(data) - years * YEAR)), previous)


def fit_gjr(train: Observations, previous: Any, warm: bool) -> Any:
    start = previous.params if warm and previous else None
    return arch_model(100 * train.values, o=1, dist="t").fit(disp="off", starting_values=start)


def speed(paths: list[Path]) -> None:
    series = {path.stem: sv.read_series(path) for path in paths} or {
        "S&P 500 1970–2010": sv.load_sample("sp500").between("1970", "2010")
    }
    for name, source in series.items():
        data = observe(source)
        fits = (
            own_models(TESTABLE["likelihood"])[THIS_MODEL],
            partial(fit_gjr, warm=False),
            partial(fit_gjr, warm=True),
        )
        ours, cold, warm = best_times(*(partial(refits, fit, data) for fit in fits), repeats=3)
        print(
            f"{name}: {REFITS} refits take {ours:.2f} s; GJR-t's {cold:.2f} s, or {warm:.2f} s with warm starts"
        )
        against("Ratio to GJR-t", ours / cold, at_most=3)
        against("Ratio to GJR-t with warm starts", ours / warm, at_most=3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_series_arguments(parser)
    parser.add_argument(
        "--speed", action="store_true", help="time the refits instead; the default without paths"
    )
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    if args.speed or not args.paths:
        speed(args.paths)
    else:
        walk(args.paths, args.since, args.until)


if __name__ == "__main__":
    main()
