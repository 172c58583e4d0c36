"""The filter's approximation error: against a particle filter, and as bias in the estimates."""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd

import sv_core as sv
from harness.bars import as_series, simulate_bars
from harness.particle_filter import particle_filter
from sv_core.data.intake import observe
from sv_core.filtering.measurement import CONSTANTS, measures_of
from sv_core.model.catalogue import TABLE_1

SETTINGS = {
    "Table 1": TABLE_1,
    "Student-t, 8": replace(TABLE_1, shock_dof=8),
    "general": replace(TABLE_1, nu=6, nu_z=9, rho_xy=-0.6, rho_xz=-0.4, rho_yz=0.3),
}
BURN_IN = 100


def errors(path: pd.DataFrame, reference: pd.DataFrame) -> str:
    path, reference = (frame.iloc[BURN_IN:].reset_index(drop=True) for frame in (path, reference))
    density = path["log_density"] - reference["log_density"]
    ratios = (
        np.sqrt(path["variance"] / reference["variance"]),
        (path["y"] + path["z"]) / (reference["y"] + reference["z"]),
        path["y"] / reference["y"],
        path["z"] / reference["z"],
    )
    relative = "".join(f"{np.sqrt(np.mean((ratio - 1) ** 2)):10.1%}" for ratio in ratios)
    return f"{density.mean():10.5f}{np.sqrt(np.mean(density**2)):10.3f}{relative}"


def with_ranges(days: int, particles: int) -> None:
    sources = {
        "Table 1, ranges": as_series(simulate_bars(TABLE_1, days, seed=1)),
        "NASDAQ, ranges": sv.load_sample("nasdaq"),
    }
    for name, source in sources.items():
        fit, data = sv.fit(source, method="likelihood", bootstrap=0), observe(source).rows(slice(-days, None))
        constants = tuple(fit.details[f"range_{constant}"] for constant in CONSTANTS)
        measures = measures_of(data, "range")
        reference = particle_filter(
            fit.params, data.values, particles, measures=measures, constants=constants
        )
        print(f"{name:18}{errors(sv.filter_volatility(fit, data), reference)}", flush=True)


def against_the_truth(days: int) -> None:
    print(
        f"\nOn {days:,} days simulated within the day: the volatility's rms error, and its 90% band's coverage"
    )
    bars = simulate_bars(TABLE_1, days, seed=3)
    truth = bars["volatility"].iloc[1:]
    sources = {"closes": as_series(bars).closes_only()} | {
        m: as_series(bars, m) for m in ("range", "realized")
    }
    for name, data in sources.items():
        path = sv.filter_volatility(sv.fit(data, method="likelihood", bootstrap=0), data)
        error = np.sqrt(np.mean(np.log(path["volatility"] / truth) ** 2))
        print(f"{name:18}{error:10.1%}{truth.between(path['lower'], path['upper']).mean():10.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--particles", type=int, default=50_000)
    parser.add_argument("--days", type=int, default=2000)
    parser.add_argument("--long-days", type=int, default=1_000_000, help="length of the fit that shows bias")
    args = parser.parse_args()

    cases = {name: (p, sv.simulate(p, args.days, seed=1)["return"]) for name, p in SETTINGS.items()}
    sp500 = sv.load_sample("sp500").returns["1970":"2010"]
    cases["S&P 500 to 2010"] = (
        sv.fit(sp500, method="likelihood", bootstrap=0).params,
        sp500.iloc[-args.days :],
    )
    print(
        f"Against {args.particles:,} particles on {args.days:,} days: log density, then rms relative errors"
    )
    print(f"{'':18}" + "".join(f"{title:>10}" for title in ("mean", "rms", "forecast", "y + z", "y", "z")))
    for name, (p, returns) in cases.items():
        reference = particle_filter(p, returns, args.particles)
        print(f"{name:18}{errors(sv.filter_volatility(p, returns), reference)}", flush=True)
        if p is TABLE_1:
            rerun = particle_filter(p, returns, args.particles, seed=1)
            print(f"{'  particle noise':18}{errors(rerun, reference)}")

    with_ranges(args.days, args.particles)
    against_the_truth(10 * args.days)

    print(f"\nOne fit to {args.long_days:,} simulated days: relative error ± standard error")
    for name, p in {"Table 1": TABLE_1, "nu = 8": replace(TABLE_1, nu=8)}.items():
        returns = sv.simulate(p, args.long_days, seed=2)["return"]
        table = sv.fit(returns, method="likelihood", shock="normal", free_nu=True, bootstrap=0).table
        cells = [
            f"{row} {table['estimate'][row] / truth - 1:+.1%} ± {table['std_error'][row] / abs(truth):.1%}"
            for row in ("y_inf", "z_inf", "tau_y", "tau_z", "rho_xy", "nu")
            for truth in [getattr(p, row)]
        ]
        print(f"{name:9}" + "  ".join(cells), flush=True)


if __name__ == "__main__":
    main()
