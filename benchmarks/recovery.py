"""Median absolute errors of the estimates, in percent, on simulated samples."""

import pandas as pd

from harness.monte_carlo import arguments, experiments
from sv_core.estimation.options import FITTED


def main() -> None:
    options = arguments(__doc__, samples=1000, settings=["table-1", "index-like"])
    for title, p, tables in experiments(options, bootstrap=0):
        truth = pd.Series({name: getattr(p, name) for name in FITTED[1:]})
        errors = 100 * (tables["estimate"].unstack()[truth.index] / truth - 1).abs().median()
        print(f"{title}\n{errors.to_frame('median error (%)').T.round(1)}\n", flush=True)


if __name__ == "__main__":
    main()
