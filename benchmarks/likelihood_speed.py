"""Time of a likelihood fit as a multiple of arch's GJR-t fit, and growth with the length of the series."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would add to the processor time

from functools import partial

import numpy as np
from arch import arch_model

import sv_core as sv
from harness.bars import as_series, simulate_bars
from harness.report import against, best_times, peak_bytes
from sv_core.model.catalogue import TABLE_1

DAYS = 10_348


def fit(returns: np.ndarray | sv.SeriesData) -> None:
    sv.fit(returns, method="likelihood", bootstrap=0)


def fit_gjr(returns: np.ndarray) -> None:
    arch_model(100 * returns, o=1, dist="t").fit(disp="off")


def simulated(days: int, seed: int = 0) -> np.ndarray:
    return sv.simulate(TABLE_1, days, seed)["return"].to_numpy()


def main() -> None:
    sp500 = sv.load_sample("sp500").returns["1970":"2010"].to_numpy()
    series = {"S&P 500 1970–2010": sp500} | {
        f"Table 1, seed {seed}": simulated(DAYS, seed) for seed in range(3)
    }
    print(f"{'series':20}{'fit, ms':>9}{'GJR-t, ms':>11}{'ratio':>7}")
    for name, returns in series.items():
        ours, theirs = best_times(partial(fit, returns), partial(fit_gjr, returns))
        print(f"{name:20}{1e3 * ours:9.0f}{1e3 * theirs:11.0f}{ours / theirs:7.1f}")

    bars, ratios = simulate_bars(TABLE_1, DAYS), []
    measured = {"NASDAQ, ranges": sv.load_sample("nasdaq")} | {
        f"Table 1, {measure}": as_series(bars, measure) for measure in ("range", "realized")
    }
    for name, data in measured.items():
        ours, theirs = best_times(partial(fit, data), partial(fit_gjr, data.returns.to_numpy()))
        ratios.append(ours / theirs)
        print(f"{name:20}{1e3 * ours:9.0f}{1e3 * theirs:11.0f}{ratios[-1]:7.1f}")
    against("Largest ratio with ranges or realized variance", max(ratios), at_most=10)

    print(f"\n{'days':>8}{'fit, µs a day':>15}{'peak bytes a day':>18}")
    for days in (DAYS, 4 * DAYS, 16 * DAYS):
        returns = simulated(days)
        (seconds,) = best_times(partial(fit, returns), repeats=2)
        peak = peak_bytes(partial(fit, returns))
        print(f"{days:8,}{1e6 * seconds / days:15.1f}{peak / days:18.0f}")

    calls = (sv.filter_volatility, sv.forecast_volatility, sv.value_at_risk)
    params = sv.fit(sp500, method="likelihood", bootstrap=0).params
    print("\nOn the S&P 500 1970–2010, at its estimate:")
    for call, seconds in zip(
        calls, best_times(*(partial(call, params, sp500) for call in calls)), strict=True
    ):
        print(f"{call.__name__:20}{1e3 * seconds:6.0f} ms")


if __name__ == "__main__":
    main()
