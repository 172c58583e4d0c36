"""How often the 95% intervals hold the truth, and how wide they are, with the default 200 bootstrap refits."""

import pandas as pd

import sv_core as sv
from harness.monte_carlo import arguments, fitted_tables
from sv_core.estimation.options import FITTED, FitOptions
from sv_core.model.catalogue import TABLE_1

SETTINGS = {
    "table-1": TABLE_1,
    "thin-tails": sv.Params(y_inf=0.1, z_inf=0.06, tau_y=0.07, tau_z=0.4, rho_xy=-0.77, nu=6, mu=0.05),
    "slow-factor": sv.Params(y_inf=0.06, z_inf=0.09, tau_y=0.12, tau_z=2.8, rho_xy=-0.77, nu=4.5, mu=0.05),
}


def main() -> None:
    parser = arguments(__doc__, samples=200)
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=list(SETTINGS))
    options = parser.parse_args()
    for method in options.methods:
        for name in options.settings:
            p = SETTINGS[name]
            truth = pd.Series({parameter: getattr(p, parameter) for parameter in FITTED})
            tables = fitted_tables(p, method, FitOptions.bootstrap, options)
            lower, upper = (tables[end].unstack()[truth.index] for end in ("lower", "upper"))
            rows = {
                "held the truth (%)": 100 * (lower.le(truth) & upper.ge(truth)).mean(),
                "lay above it (%)": 100 * lower.gt(truth).mean(),
                "median width": (upper - lower).median(),
            }
            table = pd.DataFrame(rows).T.to_string(float_format="{:.3g}".format)
            print(f"{method}, {name}, {options.samples} samples\n{table}\n", flush=True)


if __name__ == "__main__":
    main()
