"""GMM's test for a second factor: its false alarms and its power in simulation, and its p-values on real files."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
from dataclasses import replace
from typing import Any

import numpy as np

import sv_core as sv
from harness.monte_carlo import SETTINGS
from sv_core.model.powers import POWERS

DAYS = 5700
CASES = {
    "one factor, index-like": replace(SETTINGS["index-like"], y_inf=0.17, z_inf=0),
    "one factor, table-1": replace(SETTINGS["table-1"], y_inf=0.147, z_inf=0),
    "one factor, slow and thin": sv.Params(0.15, 0, tau_y=0.25, tau_z=1, rho_xy=-0.6, nu=6, mu=0.05),
    "two factors, index-like": SETTINGS["index-like"],
}


def p_value(returns: Any, power: int, simulations: int, seed: int) -> float:
    fit = sv.fit(returns, power=power, bootstrap=0)
    return sv.second_factor_test(fit, returns, simulations, seed, progress=False).p_value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "files", nargs="*", help="test these, from the year 2000 on, in place of simulated samples"
    )
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--simulations", type=int, default=39, help="within each test")
    parser.add_argument("--first-seed", type=int, default=10_000, help="seeds under 1,000 chose the design")
    options = parser.parse_args()
    print(f"{'':32}" + "".join(f"{word:>10}" for word in POWERS.values()))
    for file in options.files:
        data = sv.read_series(file).between("2000")
        print(f"{data.name[:32]:32}" + "".join(f"{p_value(data, power, 199, 0):10.3f}" for power in POWERS))
    for number, (name, truth) in enumerate({} if options.files else CASES.items()):
        seeds = options.first_seed + number * options.samples + np.arange(options.samples)
        values = [
            [
                p_value(sv.simulate(truth, DAYS, seed)["return"], power, options.simulations, seed)
                for power in POWERS
            ]
            for seed in map(int, seeds)
        ]
        rejected = 100 * np.mean(np.array(values) <= 0.05, axis=0)
        print(f"{name:32}" + "".join(f"{share:9.1f}%" for share in rejected), flush=True)


if __name__ == "__main__":
    main()
