"""Five hundred different jobs from three clients at once, on each back end. Needs redis-server."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from harness.client import Client, simulated_source
from harness.processes import WITH_JOB_ROUTES, Service, redis, web, worker
from harness.report import machine
from sv_core.arrays import fingerprint
from svdash.service.series import unpack

CLIENTS, ROUNDS, JOBS_A_ROUND = 3, 5, 100


def run_jobs(first: int, client: Client, offset: int) -> list[str]:
    states = []
    for seed in range(first + offset, first + JOBS_A_ROUND, CLIENTS):
        source = simulated_source(seed)
        outcome = client.finish(client.fit(source, bootstrap=20), seconds=60)
        own = outcome.get("result", {}).get("data", {}).get("fingerprint") == fingerprint(
            unpack(source["packed"]).values
        )
        states.append("delivered" if own else "hung" if outcome["state"] == "working" else "lost")
    return states


def soak(name: str, webs: list[Service], others: list[Service]) -> None:
    clients = [Client(*(service.url for service in webs)) for _ in range(CLIENTS)]
    states, memory, began = [], [], time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        for first in range(0, ROUNDS * JOBS_A_ROUND, JOBS_A_ROUND):
            for found in pool.map(partial(run_jobs, first), clients, range(CLIENTS)):
                states += found
            memory.append(sum(service.memory() for service in webs + others) / 2**20)
    counts = ", ".join(f"{states.count(state)} {state}" for state in ("delivered", "hung", "lost"))
    print(f"{name}: {counts}, in {time.perf_counter() - began:.0f} s")
    print(f"  MB of all processes after each {JOBS_A_ROUND} jobs: {', '.join(f'{m:.0f}' for m in memory)}")


def main() -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with web(folder, WITH_JOB_ROUTES) as server:
            soak("embedded", [server], [])
        with ExitStack() as stack:
            store = stack.enter_context(redis(folder))
            webs = [stack.enter_context(web(folder, WITH_JOB_ROUTES, REDIS_URL=store.url)) for _ in range(2)]
            workers = [
                stack.enter_context(worker(folder, REDIS_URL=store.url, SVDASH_JOBS="1")) for _ in range(2)
            ]
            soak("Celery, two web processes and two workers", webs, [*workers, store])


if __name__ == "__main__":
    main()
