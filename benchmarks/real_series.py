"""What the Bayesian fit says of real series: its grade, how well it times the slow factor, and its curves' band."""

import argparse
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

import sv_core as sv
from sv_core.estimation.support import has_two_factors


def row(data: sv.SeriesData) -> dict[str, Any]:
    result = sv.fit(data, "bayes")
    figures = {
        "grade": result.grade,
        "second factor": has_two_factors(result),
        "ν": result.params.nu,
        "τ_Y": result.params.tau_y,
        "τ_Z": result.params.tau_z,
        "τ_Z span": result.table["upper"]["tau_z"] / result.table["lower"]["tau_z"],
    }
    for power, name in ((2, "squared"), (1, "absolute")):
        sample, typical = (
            sv.sample_curves(data, power=power),
            sv.typical_curves(result, len(data.returns), power=power),
        )
        for curve in ("leverage", "acf"):
            inside = sample[curve].between(typical[f"{curve}_lower"], typical[f"{curve}_upper"])
            figures[f"{name} {curve} in band"] = inside.mean()
    return figures | {"first doubt": "".join(result.warnings[:1])[:60]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of CSV files (default: the built-in samples)")
    parser.add_argument("--closes-only", action="store_true")
    options = parser.parse_args()
    series = {
        path.stem: sv.read_series(path) for folder in options.folders for path in sorted(folder.glob("*.csv"))
    }
    series = series or {name: sv.load_sample(name) for name in ("sp500", "nasdaq", "wti")}
    with warnings.catch_warnings(action="ignore", category=sv.SVWarning):  # each is among its fit's doubts
        rows = {
            name: row(data.closes_only() if options.closes_only else data) for name, data in series.items()
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    print(
        table.to_string(float_format="{:.2f}".format), table["grade"].value_counts().to_string(), sep="\n\n"
    )
    print(
        "\n"
        + table.select_dtypes(["number", "bool"])
        .astype(float)
        .agg(["median", "mean"])
        .T.to_string(float_format="{:.3f}".format)
    )


if __name__ == "__main__":
    main()
