"""A panel through two Celery workers, while another user fits again and again. Needs redis-server."""

import argparse
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Any

from harness.batch import Batch, part
from harness.client import Client, simulated_source
from harness.processes import redis, web, worker
from harness.report import against, machine
from sv_core.arrays import fingerprint
from svdash.service.batches import saved_fit
from svdash.service.board import Status
from svdash.service.series import unpack

MARKS = 5
_OTHER_SEEDS = count(1_000_000)


def timed_fit(client: Client) -> float:
    source, began = simulated_source(next(_OTHER_SEEDS)), time.perf_counter()
    assert client.finish(client.fit(source))["state"] == "done"
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=500)
    size = parser.parse_args().series
    print(machine())
    sources = [simulated_source(seed) for seed in range(size)]
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack, ThreadPoolExecutor(1) as pool:
        store = stack.enter_context(redis(Path(name)))
        settings: dict[str, Any] = {"REDIS_URL": store.url, "SVDASH_JOBS": "1"}
        services = [stack.enter_context(start(Path(name), **settings)) for start in (web, worker, worker)]
        client = Client(services[0].url)
        alone = statistics.median([timed_fit(client) for _ in range(9)][4:])  # the first wait for the kernels
        memory: list[float] = []

        def measure(status: Status) -> None:
            if status.get("fraction", 1) * MARKS >= len(memory) + 1:
                memory.append(sum(service.memory() for service in [*services, store]) / 2**20)

        began = time.perf_counter()
        batch = Batch([part(str(seed), source) for seed, source in enumerate(sources)], **settings)
        outcome, during = pool.submit(batch.finish, measure), []
        while not outcome.done():
            during.append(timed_fit(client))
            time.sleep(2)
        took = time.perf_counter() - began
        measure(outcome.result())
        fits = [saved_fit(batch.board.store, row.get("key")) for row in outcome.result()["result"]["rows"]]

    lost = sum(
        not fit or fit["data"]["fingerprint"] != fingerprint(unpack(source["packed"]).values)
        for fit, source in zip(fits, sources, strict=True)
    )
    print(f"{size} series of 2,500 returns, by GMM with 200 refits, in {took:.0f} s")
    against("Rows without their own series' fit", lost, at_most=0)
    print(
        f"MB of the web process, workers and Redis after each fifth: {', '.join(f'{m:.0f}' for m in memory)}"
    )
    against("Last over first", memory[-1] / memory[0], at_most=1.05)
    typical = statistics.median(during)
    print(
        f"Another user's fit: {alone:.2f} s alone; of {len(during)} during the batch, median {typical:.2f} s"
    )
    against("The slowest of them, over the time alone", max(during) / alone, at_most=4)


if __name__ == "__main__":
    main()
