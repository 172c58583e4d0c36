"""Time and peak memory of a fit to 100,000 returns, against one to 10,000."""

import resource
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import sv_core as sv
from harness.report import against, machine, seconds
from sv_core.model.catalogue import TABLE_1

CASES = (("gmm", 0), ("gmm", 200), ("likelihood", 0), ("paper", 0))
SAMPLES = 3


def measure(method: str, bootstrap: int, days: int) -> tuple[float, float]:
    """Seconds for a fit, and the process's peak megabytes."""
    samples = [sv.simulate(TABLE_1, days, seed)["return"] for seed in range(SAMPLES)]
    sv.fit(samples[0][:1000], method, bootstrap=0)
    times = [
        seconds(partial(sv.fit, returns, method, bootstrap=bootstrap), 1 if bootstrap else 2)
        for returns in samples
    ]
    return sum(times) / SAMPLES, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    print(machine())
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for method, bootstrap in CASES:
            (short, _), (long, peak) = (
                pool.submit(measure, method, bootstrap, n).result() for n in (10_000, 100_000)
            )
            print(f"{method}, {bootstrap} refits: {short:.3f} s and {long:.3f} s")
            against("  ratio", long / short, at_most=12)
            against("  peak MB", peak, at_most=1000)


if __name__ == "__main__":
    main()
