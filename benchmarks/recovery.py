"""Median absolute errors, in percent, on 10,348 days simulated at the paper's Table 1."""

import pandas as pd

from harness.monte_carlo import arguments, fitted_tables
from sv_core.estimation.options import FITTED
from sv_core.model.catalogue import TABLE_1


def main() -> None:
    options = arguments(__doc__, samples=1000).parse_args()
    truth = pd.Series({name: getattr(TABLE_1, name) for name in FITTED[1:]})
    rows = {}
    for method in options.methods:
        estimates = fitted_tables(TABLE_1, method, 0, options)["estimate"].unstack()[truth.index]
        rows[method] = 100 * (estimates / truth - 1).abs().median()
    print(f"Median absolute error (%), {options.samples} samples\n{pd.DataFrame(rows).T.round(1)}")


if __name__ == "__main__":
    main()
