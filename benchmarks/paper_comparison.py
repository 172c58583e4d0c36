"""Each method on the paper's own sample, and the published leverage against simulation."""

import numpy as np
import pandas as pd

import sv_core as sv
from sv_core.estimation.options import FITTED
from sv_core.model.catalogue import PAPER_SPAN, TABLE_1_AS_PRINTED

FITS = (
    ("gmm", "published", 2),
    ("gmm", "exact", 2),
    ("gmm", "exact", 1),
    ("paper", "published", 2),
    ("likelihood", "exact", 2),
    ("bayes", "exact", 2),
)
THIN_TAILS = sv.Params(y_inf=0.1, z_inf=0.06, tau_y=0.07, tau_z=0.4, rho_xy=-0.77, nu=9)
LAGS, BATCHES, DAYS = np.array([5, 20, 50]), 40, 1_000_000


def main() -> None:
    returns = sv.load_sample("sp500").returns.loc[PAPER_SPAN[0] : PAPER_SPAN[1]]
    rows = {"Table 1": pd.Series({name: TABLE_1_AS_PRINTED[name][0] for name in FITTED})}
    for method, formula, power in FITS:
        result = sv.fit(returns, method, formula, bootstrap=0, power=power)
        rows[f"{method}, {formula}, power {power}"] = result.table["estimate"][list(FITTED)]
        print(result.method_in_words)
    print(pd.DataFrame(rows).T.round(4))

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
