"""How often the 95% intervals hold the truth, and how wide they are, with each method's default options."""

import pandas as pd

from harness.monte_carlo import SETTINGS, arguments, experiments
from sv_core.estimation.options import FITTED


def main() -> None:
    for title, p, tables in experiments(arguments(__doc__, samples=200, settings=list(SETTINGS))):
        truth = pd.Series({parameter: getattr(p, parameter) for parameter in FITTED})
        lower, upper = (tables[end].unstack()[truth.index] for end in ("lower", "upper"))
        rows = {
            "held the truth (%)": 100 * (lower.le(truth) & upper.ge(truth)).mean(),
            "lay above it (%)": 100 * lower.gt(truth).mean(),
            "median width": (upper - lower).median(),
        }
        print(f"{title}\n{pd.DataFrame(rows).T.to_string(float_format='{:.3g}'.format)}")
        print("grades:", tables["grade"].unstack()["mu"].value_counts().to_dict(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
