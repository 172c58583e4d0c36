"""How often the 95% intervals hold the truth, and how wide they are, with each method's default options."""

import pandas as pd

from harness.monte_carlo import SETTINGS, arguments, experiments


def main() -> None:
    for title, tables in experiments(arguments(__doc__, samples=200, settings=list(SETTINGS)[:4])):
        truth, lower, upper, estimate = (
            tables[column].unstack(sort=False) for column in ("truth", "lower", "upper", "estimate")
        )
        rows = {
            "held the truth (%)": 100 * (lower.le(truth) & upper.ge(truth)).mean(),
            "lay above it (%)": 100 * lower.gt(truth).mean(),
            "median width": (upper - lower).median(),
            "median estimate": estimate.median(),
            "truth": truth.median(),
        }
        print(f"{title}\n{pd.DataFrame(rows).T.to_string(float_format='{:.3g}'.format)}")
        fits = tables.xs("mu", level=1)
        print(
            f"grades: {fits['grade'].value_counts().to_dict()}; told of a jump: {fits['jump'].mean():.1%}\n",
            flush=True,
        )


if __name__ == "__main__":
    main()
