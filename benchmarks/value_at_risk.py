"""The model's own one-day value at risk against the calibrated one, from Bayesian fits to windows of several lengths.

Each fit sees only the window before a random date, and is scored on the 250 days after it.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import warnings

import numpy as np
import pandas as pd

import sv_core as sv
from harness.price_files import add_series_arguments, named_series
from sv_core.data.intake import Observations, observe
from sv_core.forecasting.calibration import WINDOW, factors, loss_ratios
from sv_core.forecasting.origins import rolling_forecasts

LEVELS = (0.95, 0.99)
SCORED = 250


def scores(data: Observations, first: int) -> list[dict[str, float]]:
    """For each level, the share of breaches of either figure, and the calibrated one's relative quantile loss."""
    fit, begin = sv.fit(data.rows(slice(first)), "bayes"), max(first - WINDOW, 0)
    limits = rolling_forecasts(fit, data, begin, (1,), LEVELS).value_at_risk
    ratios = loss_ratios(data, begin, limits)
    own = rolling_forecasts(fit, data, first, (1,), LEVELS, fit.draws).value_at_risk
    calibrated = own * [factors(ratios[:seen], LEVELS) for seen in range(first - begin, len(ratios))]
    excess = -data.values[first:, None] - np.array([own, calibrated])
    breached = (excess > 0).mean(axis=1)
    loss = (excess * (np.array(LEVELS) - (excess < 0))).mean(axis=1)
    return [
        {
            "level": level,
            "own breached": 100 * breached[0, at],
            "calibrated breached": 100 * breached[1, at],
            "calibrated extra loss": 100 * np.log(loss[1, at] / loss[0, at]),
            "calibrated wins": 100 * (loss[1, at] < loss[0, at]),
        }
        for at, level in enumerate(LEVELS)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_series_arguments(parser)
    parser.add_argument("--windows", type=int, nargs="+", default=[60, 250, 1250, 2500])
    parser.add_argument("--cuts", type=int, default=1, help="for each series and window")
    args = parser.parse_args()
    warnings.simplefilter("ignore", sv.SVWarning)
    rng, rows = np.random.default_rng(0), []
    for name, source in named_series(args.paths):
        data = observe(source.between(args.since, args.until))
        for window in (window for window in args.windows if window + SCORED < len(data)):
            for cut in rng.integers(window, len(data) - SCORED, args.cuts):
                case = {"folder": name.partition("/")[0], "window": window}
                rows += [case | row for row in scores(data.rows(slice(cut - window, cut + SCORED)), window)]
    table = pd.DataFrame(rows)
    print("All in percent. The extra loss is the calibrated figure's quantile loss over the model's own.")
    for by in ("window", "folder"):
        groups = table.groupby(["level", by])
        means = groups[list(table.columns[3:])].mean()
        means["its error"], means["cases"] = groups["calibrated extra loss"].sem(), groups.size()
        print(f"\n{means.round(2).to_string()}")


if __name__ == "__main__":
    main()
