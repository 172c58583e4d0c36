"""The Bayesian fit against NumPyro's NUTS, and as the series grows.

NumPyro is no dependency of svdash: install it yourself for --nuts.
"""

import argparse
import time
from functools import partial

import numpy as np

import sv_core as sv
from harness.monte_carlo import SETTINGS
from harness.report import against, best_times, machine, peak_bytes, seconds


def against_nuts() -> None:
    """One random-walk factor with Student-t returns, as in NumPyro's own example, with its compilation."""
    import jax
    import numpyro
    from numpyro import distributions
    from numpyro.diagnostics import effective_sample_size
    from numpyro.infer import MCMC, NUTS

    returns = sv.load_sample("sp500").returns[-2500:]

    def model() -> None:
        step = numpyro.sample("step", distributions.Exponential(50.0))
        path = numpyro.sample("path", distributions.GaussianRandomWalk(step, len(returns)))
        dof = numpyro.sample("dof", distributions.Exponential(0.1))
        law = distributions.StudentT(dof, 0.0, jax.numpy.exp(path))
        numpyro.sample("returns", law, obs=(returns / returns.std()).to_numpy())

    draws = sv.fit(returns, "bayes").details["effective_draws"]
    own, began = seconds(partial(sv.fit, returns, "bayes"), 3), time.perf_counter()
    chain = MCMC(NUTS(model), num_warmup=600, num_samples=600, progress_bar=False)
    chain.run(jax.random.PRNGKey(0))
    least = min(effective_sample_size(np.array(chain.get_samples()[name])[None]) for name in ("step", "dof"))
    nuts = time.perf_counter() - began
    print(f"bayes: {own:.2f} s, or {1e3 * own / draws:.2f} ms for each effective draw")
    print(
        f"NUTS: {nuts:.1f} s, or {1e3 * nuts / least:.0f} ms for each effective draw of its slowest parameter"
    )
    against("Times faster", nuts / own, at_least=200)


def growth() -> None:
    print(f"{'days':>8}{'processor µs a day':>20}{'peak bytes a day':>18}")
    sv.fit(sv.simulate(SETTINGS["index-like"], 100)["return"], "bayes")  # loads the kernels
    for days in (10_000, 30_000, 100_000):
        fit = partial(sv.fit, sv.simulate(SETTINGS["index-like"], days)["return"], "bayes")
        print(f"{days:8,}{1e6 * best_times(fit, repeats=1)[0] / days:20.0f}{peak_bytes(fit) / days:18.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nuts", action="store_true")
    options = parser.parse_args()
    print(machine())
    if options.nuts:
        against_nuts()
    else:
        growth()
