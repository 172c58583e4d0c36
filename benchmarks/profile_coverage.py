"""How often the range that a profile allows at 95% holds the truth."""

import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context

import pandas as pd

import sv_core as sv
from harness.monte_carlo import ESTIMATORS, SETTINGS, arguments
from sv_core.data.intake import observe
from sv_core.errors import caught_doubts
from sv_core.estimation.moments.held import HeldFits, MomentFit
from sv_core.estimation.moments.matching import KERNEL_POINT
from sv_core.exploration.allowed_range import AllowedRange
from sv_core.parallel import thread_share


def holds_truth(method: str, truth: sv.Params, days: int, seed: int) -> dict[str, bool]:
    """Only the end on the truth's side is found, which halves the work."""
    found = {}
    with thread_share(lambda: 1), caught_doubts():
        data = observe(sv.simulate(truth, days, seed)["return"])
        fit = sv.fit(data, seed=seed, bootstrap=0, **ESTIMATORS[method])
        fitted = MomentFit.of(fit, data)
        for name in KERNEL_POINT:
            side = 1 if getattr(truth, name) > getattr(fit.params, name) else -1
            end = AllowedRange(HeldFits(fitted, name, {})).end(side)
            found[name] = side * (end.value - getattr(truth, name)) >= 0
    return found


def main() -> None:
    options = arguments(__doc__, samples=100, settings=["table-1"], methods=["gmm", "gmm-absolute"])
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    seeds = range(options.first_seed, options.first_seed + options.samples)
    with ProcessPoolExecutor(options.processes, get_context("spawn")) as pool:
        for method, setting, days in product(options.methods, options.settings, options.days):
            held = pd.DataFrame(pool.map(partial(holds_truth, method, SETTINGS[setting], days), seeds))
            shares = ", ".join(f"{name} {100 * share:.1f}" for name, share in held.mean().items())
            print(f"{method}, {setting}, {options.samples} samples of {days:,} days: {shares}", flush=True)


if __name__ == "__main__":
    main()
