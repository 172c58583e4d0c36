"""Sixty users each move a slider twice a second while ten of them fit different series.

Between their moves the same users call a do-nothing Dash callback on a peer server, so both are timed
under one load.
"""

import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from harness.client import Client, Connection, Json, simulated_source
from harness.processes import peer, web
from harness.report import against, machine, seconds
from sv_core.arrays import fingerprint
from svdash.service.series import unpack

USERS, FITTERS, SECONDS, PAUSE = 60, 10, 30, 0.5
NOTHING = {
    "output": "out.data",
    "outputs": {"id": "out", "property": "data"},
    "inputs": [{"id": "in", "property": "data", "value": 1}],
    "changedPropIds": ["in.data"],
}


def move_sliders(user: int, client: Client, plain: Connection, until: float) -> list[tuple[float, float]]:
    """Every move is to a new value, so none is answered from the cache."""
    chance, times = random.Random(user), []

    def move() -> None:
        if "charts" not in client.slide(tau_y=chance.uniform(0.01, 1)):
            raise RuntimeError("A slider reply had no curves.")

    while time.monotonic() < until:
        pair = []
        for action in (move, lambda: plain.json("_dash-update-component", NOTHING)):
            time.sleep(chance.uniform(0, PAUSE))
            pair.append(seconds(action))
        times.append((pair[0], pair[1]))
    return times


def keep_fitting(client: Client, source: Json, until: float) -> int:
    """Fit again and again, with new seeds, so that the cores are busy throughout."""
    own, done = fingerprint(unpack(source["packed"]).values), 0
    while time.monotonic() < until:
        outcome = client.finish(client.fit(source, seed=done), pause=0.25)
        if outcome["state"] != "done" or outcome["result"]["data"]["fingerprint"] != own:
            raise RuntimeError(f"A fit did not reach its owner: {outcome.get('message')}")
        done += 1
    return done


def main() -> None:
    sources = [simulated_source(seed, 10_348) for seed in range(FITTERS)]
    with (
        tempfile.TemporaryDirectory() as folder,
        web(Path(folder)) as ours,
        peer(Path(folder), "minimal") as plain,
        ThreadPoolExecutor(USERS + FITTERS) as pool,
    ):
        clients = [Client(ours.url) for _ in range(USERS + FITTERS)]
        until = time.monotonic() + SECONDS
        moves = [pool.submit(move_sliders, i, clients[i], Connection(plain.url), until) for i in range(USERS)]
        fits = [pool.submit(keep_fitting, c, s, until) for c, s in zip(clients[USERS:], sources, strict=True)]
        times = 1000 * np.array([pair for user in moves for pair in user.result()])
        delivered = sum(fit.result() for fit in fits)
    (median, median_plain), (p95, p95_plain) = np.percentile(times, [50, 95], axis=0)
    print(f"{machine()}; {len(times):,} moves and {delivered} fits, each to its owner, with no errors")
    print(
        f"slider: median {median:.1f} ms, p95 {p95:.1f} ms; do-nothing: {median_plain:.1f} ms, {p95_plain:.1f} ms"
    )
    against("ratio of p95", p95 / p95_plain, at_most=3)


if __name__ == "__main__":
    main()
