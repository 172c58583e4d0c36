"""The test for a second factor: its false alarms and its power, and with --calibrate the law behind its p-value."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

import sv_core as sv
from harness.monte_carlo import SETTINGS, simulated
from sv_core.data.intake import observe
from sv_core.estimation.likelihood import bayes
from sv_core.estimation.likelihood.second_factor import LEAST_GAIN, regressors, second_factor_p
from sv_core.estimation.options import FitOptions

CALIBRATION_SEEDS, CHECK_SEEDS = 1_000_000, 10_000
"""The first of each. Seeds under 1,000 set the p-value's margin, so the checks avoid them too."""


def evidence(p: sv.Params, days: int, seed: int, ranges: bool = False) -> tuple[float, sv.Params, float]:
    """The gain, the one-factor fit and the years of a simulated sample, as a Bayesian fit finds them."""
    data = observe(simulated(p, days, seed, ranges))
    _, posterior, start = bayes.posterior_of(data, FitOptions(method="bayes"))
    return *bayes.against_one_factor(posterior, posterior.modes(start)[0]), days * data.dt


def any_one_factor(seed: int) -> tuple[sv.Params, int]:
    rng = np.random.default_rng([seed, 1])
    tau, excess, days = np.exp(rng.uniform(np.log([0.025, 0.6, 700]), np.log([0.35, 6, 11_000])))
    rho, dof = -0.9 * np.sqrt(rng.uniform()), rng.uniform(4, 12) if rng.uniform() < 0.4 else None
    return sv.Params(0.15, 0, tau, 1, rho, 2 + excess, 0.05, shock_dof=dof), int(days)


def calibrate(samples: int) -> None:
    seeds = range(CALIBRATION_SEEDS, CALIBRATION_SEEDS + samples)
    rows = np.array([regressors(*evidence(*any_one_factor(seed), seed)) for seed in seeds])
    gains = rows[:, -2]

    def deviance(coefficients: np.ndarray) -> float:
        beyond = expit(rows @ coefficients)
        density = beyond * (1 - beyond) * -(coefficients[-2] + coefficients[-1] / (gains + 1))
        return -np.log(np.where(gains > LEAST_GAIN, density, 1 - beyond)).sum()

    bounds = [(None, None)] * (rows.shape[1] - 2) + [(None, -1e-3)] * 2
    fitted = minimize(deviance, np.r_[np.zeros(rows.shape[1] - 2), -0.5, -1], bounds=bounds).x
    print("coefficients:", fitted.round(2).tolist())
    print(
        "below 10%, 5% and 1%:", [float(np.mean(expit(rows @ fitted) < level)) for level in (0.1, 0.05, 0.01)]
    )


def check(samples: int, ranges: bool) -> None:
    index_like = SETTINGS["index-like"]
    cases = {
        "one factor, assorted": any_one_factor,
        "one factor, index-like, 3,000 days": lambda _: (replace(index_like, y_inf=0.17, z_inf=0), 3000),
        "one factor, table-1, 3,000 days": lambda _: (
            replace(SETTINGS["table-1"], y_inf=0.147, z_inf=0),
            3000,
        ),
        "two factors, index-like, 3,000 days": lambda _: (index_like, 3000),
        "two factors, table-1, 3,000 days": lambda _: (SETTINGS["table-1"], 3000),
    }
    print(f"Percent of {samples} samples with a p-value below{'5%':>8}{'1%':>6}")
    for number, (name, case) in enumerate(cases.items()):
        seeds = range(CHECK_SEEDS + number * samples, CHECK_SEEDS + (number + 1) * samples)
        values = np.array([second_factor_p(*evidence(*case(seed), seed, ranges)) for seed in seeds])
        print(f"{name:48}{100 * np.mean(values < 0.05):6.1f}{100 * np.mean(values < 0.01):6.1f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calibrate", action="store_true")
    parser.add_argument("--ranges", action="store_true", help="check on samples with highs and lows")
    parser.add_argument("--samples", type=int, help="default: 300 for each check, or 2,000 to calibrate")
    options = parser.parse_args()
    if options.calibrate:
        calibrate(options.samples or 2000)
    else:
        check(options.samples or 300, options.ranges)
