"""Each method on the paper's own sample, and the published leverage against simulation."""

from typing import Any

import numpy as np
import pandas as pd

import sv_core as sv
from sv_core.estimation.options import FITTED
from sv_core.estimation.reading.comparison import fit_label
from sv_core.model.catalogue import PAPER_SPAN, TABLE_1_AS_PRINTED

FITS: tuple[dict[str, Any], ...] = (
    {"formula": "published"},
    {},
    {"power": 1},
    {"method": "paper", "formula": "published", "acf_lags": (50, 250), "iterations": 0},
    {"method": "paper", "formula": "published", "acf_lags": (50, 250)},
    {"method": "likelihood"},
    {"method": "bayes"},
)
THIN_TAILS = sv.Params(y_inf=0.1, z_inf=0.06, tau_y=0.07, tau_z=0.4, rho_xy=-0.77, nu=9)
LAGS, BATCHES, DAYS = np.array([5, 20, 50]), 40, 1_000_000


def main() -> None:
    returns = sv.load_sample("sp500").returns.loc[PAPER_SPAN[0] : PAPER_SPAN[1]]
    rows = {"Table 1": pd.Series({name: TABLE_1_AS_PRINTED[name][0] for name in FITTED})}
    for options in FITS:
        result = sv.fit(returns, bootstrap=0, **options)
        rows[fit_label(result)] = result.table["estimate"][list(FITTED)]
        if result.options.method == "paper":
            rows[f"{fit_label(result)}: errors"] = result.table["std_error"][list(FITTED)]
        print(result.method_in_words)
    print(pd.DataFrame(rows).T.round(4).to_string())

    curves = [sv.sample_curves(sv.simulate(THIN_TAILS, DAYS, seed)["return"], 50) for seed in range(BATCHES)]
    simulated = np.array([curve["leverage"].loc[LAGS] for curve in curves])
    columns = {
        "simulated": simulated.mean(axis=0),
        "std. error": simulated.std(axis=0) / BATCHES**0.5,
        **{formula: sv.leverage(THIN_TAILS, LAGS / 250, formula) for formula in ("exact", "published")},
    }
    print(
        f"\nThe leverage by lag, from {BATCHES * DAYS:,} days at nu = 9\n{pd.DataFrame(columns, LAGS).round(2)}"
    )


if __name__ == "__main__":
    main()
