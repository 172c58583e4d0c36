"""The smoother against the filter, on days that are simulated within the day, where the true volatility is known."""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd

import sv_core as sv
from harness.bars import as_series, simulate_bars
from harness.report import against, best_times, peak_bytes
from sv_core.model.catalogue import TABLE_1

MODELS = {
    "Table 1": TABLE_1,
    "a stock": sv.Params(y_inf=0.12, z_inf=0.16, tau_y=0.05, tau_z=1.5, rho_xy=-0.4, nu=3.5, shock_dof=7),
    "one factor": replace(TABLE_1, y_inf=0.15, z_inf=0, rho_xy=-0.5),
}


def accuracy(path: pd.DataFrame, truth: pd.Series) -> tuple[float, float]:
    """The root mean square error of the log volatility, and the share of days inside the band."""
    error = np.log(path["volatility"] / truth)
    return float(np.sqrt((error**2).mean())), float(truth.between(path["lower"], path["upper"]).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rows = {}
    for name, p in MODELS.items():
        bars = simulate_bars(p, args.days, args.seed)
        ranges, realized = as_series(bars), as_series(bars, "realized")
        for reads, data in {"closes": ranges.closes_only(), "ranges": ranges, "realized": realized}.items():
            fit, truth = sv.fit(data, "likelihood", bootstrap=0, free_nu=True), bars["volatility"].iloc[1:]
            before = accuracy(sv.filter_volatility(fit, data), truth)
            after = accuracy(sv.smooth_volatility(fit, data), truth)
            rows[name, reads] = before[0], after[0], 1 - after[0] / before[0], before[1], after[1]
    columns = ["filter's error", "smoother's error", "cut", "in filter's band", "in smoother's band"]
    table = pd.DataFrame(rows, columns).T
    print(f"From a likelihood fit to {args.days:,} days, in percent\n{(100 * table).round(1).to_string()}")
    for kind, part in table.groupby(level=1):
        against(f"{kind}: least cut in the error", part["cut"].min(), at_least=0.15)
        against(f"{kind}: fewest days in the 90% band", part[columns[-1]].min(), at_least=0.85)
        against(f"{kind}: most days in the 90% band", part[columns[-1]].max(), at_most=0.95)

    returns = sv.simulate(TABLE_1, 200_000)["return"].to_numpy()
    runs = [lambda count=count: sv.smooth_volatility(TABLE_1, returns[:count]) for count in (20_000, 200_000)]
    (short, long), (least, most) = best_times(*runs, repeats=3), map(peak_bytes, runs)
    against("Time for ten times the length", long / short, at_most=12)
    against("Memory for ten times the length", most / least, at_most=12)


if __name__ == "__main__":
    main()
