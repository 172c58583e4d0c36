"""`fit_many` over the cores, its helpers' start included, against the same fits one after another."""

import argparse
import time

import sv_core as sv
from harness.report import against, machine
from sv_core.estimation.options import METHODS
from sv_core.model.catalogue import TABLE_1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=24)
    parser.add_argument("--days", type=int, default=10_348)
    parser.add_argument("--method", choices=METHODS, default="gmm")
    options = parser.parse_args()
    print(machine())
    series = [sv.simulate(TABLE_1, options.days, seed)["return"] for seed in range(options.series)]
    sv.fit(series[0], options.method, bootstrap=20)  # loads the kernels

    began = time.perf_counter()
    singles = [sv.fit(returns, options.method) for returns in series]
    between = time.perf_counter()
    fits = sv.fit_many(series, options.method, processes=2, progress=False)
    serial, spread = between - began, time.perf_counter() - between

    same = sum(a.table.equals(b.table) for a, b in zip(singles, fits.results.values(), strict=True))
    print(f"{len(series)} series of {options.days:,} returns by {options.method}")
    print(f"One after another: {serial:.1f} s. On two cores: {spread:.1f} s.")
    against("Faster by", serial / spread, at_least=1.7)
    against("Tables equal to the last bit", same, at_least=len(series))


if __name__ == "__main__":
    main()
