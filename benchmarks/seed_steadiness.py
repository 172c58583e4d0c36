"""How much of GMM's table and matrix hangs on the seed: ten seeds on twenty years of each series."""

import argparse

import numpy as np

import sv_core as sv
from harness.price_files import add_series_arguments, named_series
from sv_core.model.powers import POWERS

SEEDS, RETURNS = range(10), 5000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_series_arguments(parser)
    arguments = parser.parse_args()
    print("The largest standard deviation of a correlation; and for τ_Y, the largest over the smallest value")
    for name, data in named_series(arguments.paths):
        returns = data.between(arguments.since, arguments.until).returns[-RETURNS:]
        for power, word in POWERS.items():
            fits = [sv.fit(returns, power=power, seed=seed) for seed in SEEDS]
            spread = np.std([fit.correlation for fit in fits], axis=0, ddof=1).max()
            rows = np.array([fit.table.loc["tau_y", ["std_error", "lower", "upper"]] for fit in fits], float)
            error, *ends = rows.max(axis=0) / rows.min(axis=0)
            print(
                f"{name}, {word}: {spread:.3f}; error {error:.2f}, interval's ends {max(ends):.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
