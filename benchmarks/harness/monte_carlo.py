"""Many fits to samples simulated at known parameters."""

import argparse
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from typing import Any

import pandas as pd

import sv_core as sv
from harness.bars import as_series, simulate_bars
from sv_core.estimation.options import METHODS
from sv_core.model.catalogue import TABLE_1
from sv_core.parallel import thread_share

DAYS = 10_348
"""The length of the paper's sample."""

SETTINGS = {
    "table-1": TABLE_1,
    "thin-tails": sv.Params(y_inf=0.1, z_inf=0.06, tau_y=0.07, tau_z=0.4, rho_xy=-0.77, nu=6, mu=0.05),
    "slow-factor": sv.Params(y_inf=0.06, z_inf=0.09, tau_y=0.12, tau_z=2.8, rho_xy=-0.77, nu=4.5, mu=0.05),
    "index-like": sv.Params(y_inf=0.08, z_inf=0.09, tau_y=0.08, tau_z=1.5, rho_xy=-0.85, nu=3, mu=0.05),
    "general": sv.Params(0.08, 0.09, tau_y=0.08, tau_z=1, rho_xy=-0.75, nu=3, mu=0.05, nu_z=7, rho_xz=-0.35),
}

ESTIMATORS: dict[str, dict[str, Any]] = {method: {"method": method} for method in METHODS} | {
    "gmm-absolute": {"method": "gmm", "power": 1},
    "paper-diagonal": {"method": "paper", "iterations": 0},
    "likelihood-free-nu": {"method": "likelihood", "free_nu": True},
    "likelihood-general": {
        "method": "likelihood",
        "free_nu": True,
        "free": ("nu_z", "rho_xz"),
        "bootstrap": 0,
    },
    "bayes-general": {"method": "bayes", "free": ("nu_z", "rho_xz")},
}
"""The arguments of `fit`, by the name that `--methods` takes."""


def arguments(
    description: str | None, samples: int, settings: list[str], methods: Sequence[str] = METHODS
) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--methods", nargs="+", choices=ESTIMATORS, default=methods)
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=settings)
    parser.add_argument("--days", nargs="+", type=int, default=[DAYS])
    parser.add_argument("--samples", type=int, default=samples)
    parser.add_argument("--ranges", action="store_true", help="simulate each day's high and low too")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    return parser.parse_args()


def simulated(p: sv.Params, days: int, seed: int, ranges: bool) -> sv.SeriesData | pd.Series:
    return as_series(simulate_bars(p, days, seed)) if ranges else sv.simulate(p, days, seed)["return"]


def _table(truth: sv.Params, days: int, ranges: bool, fit_options: dict[str, Any], seed: int) -> pd.DataFrame:
    with thread_share(lambda: 1):
        result = sv.fit(simulated(truth, days, seed, ranges), seed=seed, **fit_options)
    true_values = pd.Series(truth.as_dict() | {"nu_z": truth.shape_z})[[*result.correlation]].astype(float)
    jump = any("stays there" in warning for warning in result.warnings)
    return result.table.loc[true_values.index].assign(truth=true_values, grade=result.grade, jump=jump)


def experiments(options: argparse.Namespace, **fit_options: Any) -> Iterator[tuple[str, pd.DataFrame]]:
    """For each method, setting and length: a title, and the fits' tables with the truth, by seed and parameter."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    seeds = range(options.first_seed, options.first_seed + options.samples)
    with ProcessPoolExecutor(options.processes, get_context("spawn")) as pool:
        for method, setting, days in product(options.methods, options.settings, options.days):
            truth = SETTINGS[setting]
            tables = pool.map(
                partial(_table, truth, days, options.ranges, ESTIMATORS[method] | fit_options), seeds
            )
            title = f"{method}, {setting}, {options.samples} samples of {days:,} days"
            yield title, pd.concat(dict(zip(seeds, tables, strict=True)))
