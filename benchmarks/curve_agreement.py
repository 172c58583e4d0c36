"""The exact curves against simulation, for both powers and both shocks; their cost; and the paper's sample."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import sv_core as sv
from harness.monte_carlo import SETTINGS
from harness.report import best_times
from sv_core.model.catalogue import PAPER_SPAN, TABLE_1

GENERAL = sv.Params(0.09, 0.07, 0.05, 0.3, -0.6, 9, nu_z=11, rho_xz=-0.3, rho_yz=0.4)
CASES = {"index-like": (SETTINGS["index-like"], [1]), "table-1": (TABLE_1, [1]), "general": (GENERAL, [1, 2])}
CURVES = {"leverage": sv.leverage, "acf": sv.volatility_acf}
LAGS, BATCHES, DAYS = np.array([5, 20]), 12, 1_000_000
YEARS = np.arange(1, 251) / 250


def agreement() -> pd.DataFrame:
    rows = {}
    for name, (plain, powers) in CASES.items():
        for shock, p in (("normal", plain), ("Student-t, d = 7", replace(plain, shock_dof=7))):
            paths = [sv.simulate(p, DAYS, seed)["return"] for seed in range(BATCHES)]
            for power in powers:
                samples = pd.concat([sv.sample_curves(path, LAGS.max(), power).loc[LAGS] for path in paths])
                row = {}
                for curve, exact in CURVES.items():
                    for lag in LAGS:
                        gaps = 100 * (samples.loc[lag, curve] / exact(p, lag / 250, power=power) - 1)
                        row[f"{curve}, lag {lag}"] = f"{gaps.mean():+.1f} ± {gaps.sem():.1f}"
                rows[name, shock, f"power {power}"] = row
    return pd.DataFrame(rows).T


def slider_moves(p: sv.Params, power: int, start: tuple[float, float] | None) -> None:
    """Each move has new parameters, so no cache helps."""
    for rho in np.linspace(-0.6, -0.5, 20):
        for curve in CURVES.values():
            curve(replace(p, rho_xy=rho), YEARS, power=power, start=start, elapsed=0.1)


def misses_on_the_papers_sample() -> None:
    returns = sv.load_sample("sp500").returns.loc[PAPER_SPAN[0] : PAPER_SPAN[1]]
    result = sv.fit(returns, "likelihood", bootstrap=0)
    for power in (2, 1):
        data = sv.sample_curves(returns, power=power)["acf"]
        typical = sv.typical_curves(result, power=power)
        exact_miss, typical_miss = (
            np.sqrt(np.mean((curve - data) ** 2))
            for curve in (sv.volatility_acf(result.params, YEARS, power=power), typical["acf"])
        )
        inside = data.between(typical["acf_lower"], typical["acf_upper"]).mean()
        print(
            f"The likelihood fit's ACF of power {power} misses the paper's sample by {exact_miss:.3f}, and its "
            f"typical ACF by {typical_miss:.3f}; the band holds {inside:.0%} of the lags"
        )
    print(
        f"Typical curves of that length take {best_times(partial(sv.typical_curves, result), repeats=3)[0]:.2f} s"
    )


def main() -> None:
    print(f"Simulated over exact, less 1 (%), on {BATCHES * DAYS:,} days\n{agreement().to_string()}\n")
    for name, p, start in (
        ("Table 1", TABLE_1, None),
        ("the general model from a start", GENERAL, (0.2, 0.1)),
    ):
        absolute, squared = best_times(*(partial(slider_moves, p, power, start) for power in (1, 2)))
        print(f"At {name}, the absolute curves take {absolute / squared:.2f} of the squared ones' time")
    misses_on_the_papers_sample()


if __name__ == "__main__":
    main()
