"""A GMM fit on the paper's sample, against statsmodels' generic GMM on the paper's raw conditions."""

import warnings
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from statsmodels.sandbox.regression.gmm import GMM

import sv_core as sv
from harness.report import against, machine, seconds
from sv_core.arrays import Floats
from sv_core.estimation.moments.paper import RawConditions
from sv_core.model.catalogue import PAPER_SPAN

LAGS, K_PRIME = 250, 50


class PaperGMM(GMM):
    """The peer is helped: it gets our compiled formulas, standardised returns, K' and a start near the answer."""

    def __init__(self, returns: Floats) -> None:
        self.x = (returns - returns.mean()) / returns.std()
        self.conditions = RawConditions(self.x, LAGS, published=True)
        unused = np.ones((len(self.x) - LAGS, 7))  # statsmodels names its parameters after these columns
        super().__init__(self.x[:-LAGS], unused, None, k_moms=4 + 2 * LAGS - K_PRIME + 1, k_params=7)

    def momcond(self, params: Floats) -> Floats:
        mean, y, z, log_tau_y, log_tau_z, rho, nu = params  # transformed, since its optimiser has no bounds
        model = self.conditions.model(
            np.array([abs(y), abs(z), log_tau_y, log_tau_z, np.tanh(rho), 1 / (4 + np.exp(nu))])
        )
        x = self.x - mean
        head, later = x[:-LAGS, None], sliding_window_view(x[1:] ** 2, LAGS)
        terms = np.hstack(
            [head, abs(head), head**2, abs(head) ** 3, head * later, head**2 * later[:, K_PRIME - 1 :]]
        )
        terms -= np.delete(model, np.s_[4 + LAGS : 4 + LAGS + K_PRIME - 1])
        return terms


def peer_fit(returns: Floats) -> Any:
    start = np.array([0, 0.55, 0.3, np.log(17.5), np.log(100), -1, np.log(0.5)])
    with warnings.catch_warnings(action="ignore"):
        return PaperGMM(returns).fit(start, maxiter=2, optim_method="bfgs", optim_args={"disp": 0})


def main() -> None:
    returns = sv.load_sample("sp500").returns.loc[PAPER_SPAN[0] : PAPER_SPAN[1]]
    sv.fit(returns, bootstrap=20)  # loads the compiled kernels
    point = seconds(lambda: sv.fit(returns, bootstrap=0), 10)
    full = seconds(lambda: sv.fit(returns), 3)
    peer = seconds(lambda: peer_fit(returns.to_numpy()))
    print(f"{machine()}; {len(returns):,} returns")
    print(f"statsmodels {peer:.1f} s; point fit {1000 * point:.1f} ms; with 200 refits {full:.2f} s")
    against("statsmodels / point fit", peer / point, at_least=200)
    against("statsmodels / fit with 200 refits", peer / full, at_least=5)


if __name__ == "__main__":
    main()
