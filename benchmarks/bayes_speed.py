"""The Bayesian fit against the likelihood with its bootstrap, and its growth with the length of the series."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would add to the processor time

from functools import partial

import sv_core as sv
from harness.monte_carlo import SETTINGS
from harness.report import against, best_times, machine, peak_bytes
from sv_core.model.catalogue import PAPER_SPAN


def main() -> None:
    print(machine())
    returns = sv.load_sample("sp500").returns[PAPER_SPAN[0] : PAPER_SPAN[1]]
    sv.fit(returns[:600], "likelihood", bootstrap=20)  # compiles the kernels
    bayes, bootstrap = best_times(
        *(partial(sv.fit, returns, method) for method in ("bayes", "likelihood")), repeats=3
    )
    print(
        f"On the paper's sample, bayes takes {bayes:.2f} s, and likelihood with 200 refits {bootstrap:.1f} s."
    )
    against("Times faster", bootstrap / bayes, at_least=10)

    print(f"\n{'days':>8}{'µs a day':>10}{'peak bytes a day':>18}")
    for days in (10_000, 30_000, 100_000):
        fit = partial(sv.fit, sv.simulate(SETTINGS["index-like"], days)["return"], "bayes")
        print(f"{days:8,}{1e6 * best_times(fit, repeats=1)[0] / days:10.0f}{peak_bytes(fit) / days:18.0f}")


if __name__ == "__main__":
    main()
