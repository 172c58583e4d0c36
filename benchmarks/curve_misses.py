"""How often a Bayesian fit is said to miss a curve of a sample that came from the model itself."""

import argparse
import warnings

import sv_core as sv
from harness.report import against
from sv_core.model.catalogue import TABLE_1

MODELS = (
    TABLE_1,
    sv.Params(y_inf=0.13, z_inf=0.15, tau_y=0.05, tau_z=2, rho_xy=-0.6, nu=3.5, shock_dof=7),
    sv.Params(y_inf=0.1, z_inf=0.08, tau_y=0.12, tau_z=6, rho_xy=-0.8, nu=2.8),
)
"""The paper's, one like a stock's, and one like an index's."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=30, help="at each length")
    parser.add_argument("--lengths", type=int, nargs="+", default=[250, 1250, 5000])
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", sv.SVWarning)
    alarms = 0
    for length in arguments.lengths:
        samples = (
            sv.simulate(MODELS[number % len(MODELS)], length, 2000 + length + number)["return"]
            for number in range(arguments.samples)
        )
        missed = sum(bool(sv.fit(returns, "bayes", check_curves=True).misses) for returns in samples)
        print(f"{length:,} returns: {missed} of {arguments.samples} fits miss any of the four curves")
        alarms += missed
    against("false alarms", alarms / (arguments.samples * len(arguments.lengths)), at_most=0.05)


if __name__ == "__main__":
    main()
