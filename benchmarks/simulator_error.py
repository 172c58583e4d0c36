"""The simulator's discretisation error in the factors' moments, exactly, and in the returns', by sampling."""

import math

import numpy as np

import sv_core as sv
from sv_core.model.catalogue import TABLE_1
from sv_core.model.simulation import steps_per_period

THIN_TAILS = sv.Params(y_inf=0.1, z_inf=0.06, tau_y=0.07, tau_z=0.4, rho_xy=-0.77, nu=12)
DT = 1 / 250
BATCHES, DAYS = 50, 2_000_000


def scheme_moments(p: sv.Params) -> np.ndarray:
    """The stationary E[Y^k] of the scheme itself, for k up to 4: each of its parts is linear in them."""
    step, orders = DT / steps_per_period(p, DT), range(5)
    decay = math.exp(-step / 2 / p.tau_y)
    revert = np.array(
        [
            [math.comb(k, j) * decay**j * (p.y_inf * (1 - decay)) ** max(k - j, 0) for j in orders]
            for k in orders
        ]
    )
    whole = revert @ np.diag([math.exp(k * (k - 1) / 2 * p.sigma_y**2 * step) for k in orders]) @ revert
    return np.linalg.solve(np.eye(4) - whole[1:, 1:], whole[1:, 0])


def main() -> None:
    for name, p in (("Table 1", TABLE_1), ("nu = 12", THIN_TAILS)):
        errors = scheme_moments(p) / [sv.factor_moment(p, k, 0) for k in range(1, 5)] - 1
        print(f"{name}: relative error of E[Y], ..., E[Y^4]: {', '.join(f'{e:+.1e}' for e in errors)}")
    means = []
    for seed in range(BATCHES):
        returns = sv.simulate(THIN_TAILS, DAYS, seed)["return"].to_numpy()
        means.append(np.cumprod([returns] * 4, axis=0)[1:].mean(axis=1))
    ratios = np.array(means) / [sv.return_moment(THIN_TAILS, k, DT) for k in (2, 3, 4)] - 1
    for order, ratio in zip((2, 3, 4), ratios.T, strict=True):
        print(
            f"nu = 12, {BATCHES * DAYS:,} days: E[X^{order}] is off by "
            f"{ratio.mean():+.2%} ± {ratio.std() / BATCHES**0.5:.2%}"
        )


if __name__ == "__main__":
    main()
