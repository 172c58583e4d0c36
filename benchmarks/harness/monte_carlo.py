"""Many fits to simulated samples of the paper's length."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import pandas as pd

import sv_core as sv
from sv_core.estimation.options import METHODS

DAYS = 10_348


def arguments(description: str | None, samples: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--samples", type=int, default=samples)
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    return parser


def _table(truth: sv.Params, method: str, bootstrap: int, seed: int) -> pd.DataFrame:
    return sv.fit(sv.simulate(truth, DAYS, seed)["return"], method, bootstrap=bootstrap, seed=seed).table


def fitted_tables(truth: sv.Params, method: str, bootstrap: int, options: argparse.Namespace) -> pd.DataFrame:
    """Each fit's table, by seed and parameter. The seeds count up from 0."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(options.processes, get_context("spawn")) as pool:
        tables = pool.map(partial(_table, truth, method, bootstrap), range(options.samples))
        return pd.concat(dict(enumerate(tables)))
