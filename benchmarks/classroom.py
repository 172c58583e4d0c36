"""Does a full class slow the main sliders? Two loads, each with sixty users.

`fits`: all move a main slider twice a second, while ten more fit different series.
`tabs`: thirty do that, while thirty drag on the Simulator, Distribution, Sensitivity and Volatility tabs: first
with a whole answer at every step, and then as the page does, with drafts and a whole answer when the hand stops.

Between their moves the main sliders' users call a do-nothing route of a minimal Dash app, so both are timed
under one load.
"""

import argparse
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import sv_core as sv
from harness.client import Client, Connection, Json, simulated_source
from harness.processes import WITH_JOB_ROUTES, peer, web
from harness.report import against, machine, seconds
from sv_core.arrays import fingerprint
from sv_core.model.catalogue import PAPER_SPAN, TABLE_1
from svdash.layouts.sliders import DEFAULTS
from svdash.service.series import unpack

PAUSE = 0.5
REST, REST_AFTER_DRAFT = 0.12, 0.4
"""How long the page waits before it asks for a whole answer: during a drag without drafts, and after one with."""
GESTURE, STEP, LOOK = 2.0, 0.05, 2.0
"""In seconds: how long a drag lasts, how often the hand reaches a new value, and how long the user then looks."""
SLOW_TABS = ("simulator", "distribution", "map", "volatility")
Task = Callable[[float], Any]
"""Keeps one user busy until the given time."""


def move_sliders(
    user: int, client: Client, scene: str, plain: Connection, until: float
) -> list[tuple[float, float]]:
    """Every move is to a new value, so none is answered from the cache."""
    chance, times = random.Random(user), []
    last: Json = {}

    def move() -> None:
        last["tau_y"] = chance.uniform(0.01, 0.3)
        last["acf"] = client.draft(scene, tau_y=last["tau_y"])["charts"]["acf"]["model"]["y"]

    while time.monotonic() < until:
        pair = []
        for action in (move, lambda: plain.json("nothing")):
            time.sleep(chance.uniform(0, PAUSE))
            pair.append(seconds(action))
        times.append((pair[0], pair[1]))
    expected = sv.volatility_acf(replace(TABLE_1, tau_y=last["tau_y"]), np.arange(1, 251) / 250)
    if not np.allclose(last["acf"], expected, rtol=1e-5):
        raise RuntimeError("A main chart did not end on its user's latest value.")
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


def paper_sample(client: Client) -> Json:
    return {
        "selection": client.ask("select", {"source": {"sample": "sp500"}, "span": PAPER_SPAN})["selection"]
    }


def tab_at(client: Client, tab: str, data: Json, y_inf: float) -> Json:
    """The reply, with what the tab shows."""
    reply = client.ask(tab, data | {"params": DEFAULTS | {"y_inf": y_inf}, "volatility-source": ["sliders"]})
    if "error" in reply:
        raise RuntimeError(f"The {tab} tab failed: {reply['error']}")
    return reply


def drag_on_tab(user: int, client: Client, data: Json, scene: str | None, until: float) -> Json:
    """One request at a time, each for where the slider is by then. Without a `scene`, each is a whole question."""
    chance, tab = random.Random(-1 - user), SLOW_TABS[user % len(SLOW_TABS)]
    steps: list[float] = []
    wholes: list[float] = []

    def draft() -> None:
        if not client.draft(scene or "", y_inf=chance.uniform(0.05, 0.2)):
            raise RuntimeError(f"The {tab} tab gave no draft.")

    while True:
        if scene:
            stop = time.monotonic() + chance.uniform(0.5, 1.5) * GESTURE
            while time.monotonic() < stop:
                steps.append(seconds(draft))
                time.sleep(max(STEP - steps[-1], 0))
            time.sleep(REST_AFTER_DRAFT)
        at_rest, y_inf, began = time.monotonic() >= until, chance.uniform(0.05, 0.2), time.monotonic()
        shown = tab_at(client, tab, data, y_inf)["props"]
        wholes.append(time.monotonic() - began)
        if at_rest:
            return {"tab": tab, "y_inf": y_inf, "shown": shown, "steps": steps or wholes, "wholes": wholes}
        time.sleep(LOOK if scene else REST)


def under_load(
    urls: tuple[str, str], users: int, others: list[Task], duration: float
) -> tuple[float, list[Any]]:
    """The ratio of the 95th percentiles, and what the `others` returned."""
    client = Client(urls[0])
    scene = tab_at(client, "curves", paper_sample(client), TABLE_1.y_inf)["scene"]
    movers = [
        partial(move_sliders, user, Client(urls[0]), scene, Connection(urls[1])) for user in range(users)
    ]
    tasks: list[Task] = [*movers, *others]
    with ThreadPoolExecutor(len(tasks)) as pool:
        until = time.monotonic() + duration
        results = list(pool.map(lambda task: task(until), tasks))
    times = 1000 * np.array([pair for user in results[:users] for pair in user])
    (median, median_plain), (p95, p95_plain) = np.percentile(times, [50, 95], axis=0)
    print(f"{len(times):,} moves by {users} users, with no errors; each ended on their latest value")
    print(
        f"slider: median {median:.1f} ms, p95 {p95:.1f} ms; do-nothing: {median_plain:.1f} ms, {p95_plain:.1f} ms"
    )
    return p95 / p95_plain, results[users:]


def with_fits(urls: tuple[str, str], users: int, duration: float) -> None:
    sources = [simulated_source(seed, 10_348) for seed in range(max(1, users // 6))]
    fitters: list[Task] = [partial(keep_fitting, Client(urls[0]), source) for source in sources]
    ratio, delivered = under_load(urls, users, fitters, duration)
    print(f"{sum(delivered)} fits, each to its owner")
    against("ratio of p95, beside fits", ratio, at_most=3)


def waits_on_tabs(urls: tuple[str, str], users: int, duration: float, drafts: bool) -> tuple[float, float]:
    """For a step of a drag, and for a whole answer."""
    checker, manner = Client(urls[0]), "drafts" if drafts else "whole answers alone"
    data = paper_sample(checker)
    scenes = [tab_at(checker, tab, data, 0.1).get("scene") for tab in SLOW_TABS]  # loads their kernels too
    draggers: list[Task] = [
        partial(drag_on_tab, user, Client(urls[0]), data, scenes[user % len(scenes)] if drafts else None)
        for user in range(users // 2)
    ]
    ratio, ends = under_load(urls, users - len(draggers), draggers, duration)
    for end in ends[: 2 * len(SLOW_TABS)]:
        # The extra key makes it a new question, which the idle server computes afresh.
        if end["shown"] != tab_at(checker, end["tab"], data | {"afresh": True}, end["y_inf"])["props"]:
            raise RuntimeError(f"The {end['tab']} tab did not end on its user's latest value.")
    # Each user counts once, or those with quick answers would outvote the rest.
    step, whole = (float(np.mean([np.median(end[kind]) for end in ends])) for kind in ("steps", "wholes"))
    print(
        f"{len(ends)} users with {manner} wait {step:.2f} s for a step, and {whole:.2f} s for a whole answer"
    )
    against(f"ratio of p95, beside {manner}", ratio, at_most=5)
    return step, whole


@contextmanager
def serving() -> Iterator[tuple[str, str]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        web(Path(folder), WITH_JOB_ROUTES) as ours,
        peer(Path(folder), "minimal") as plain,
    ):
        client = Client(ours.url)
        client.finish(client.fit(simulated_source(0)))  # so that no warming up competes with the load
        yield ours.url, plain.url


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loads", nargs="+", choices=("fits", "tabs"), default=("fits", "tabs"))
    parser.add_argument("--users", type=int, default=60)
    parser.add_argument("--seconds", type=float, default=20)
    arguments = parser.parse_args()
    load = (arguments.users, arguments.seconds)
    print(machine())
    if "fits" in arguments.loads:
        with serving() as urls:
            with_fits(urls, *load)
    if "tabs" in arguments.loads:
        with serving() as urls:
            without_drafts, _ = waits_on_tabs(urls, *load, drafts=False)
        with serving() as urls:
            waits = waits_on_tabs(urls, *load, drafts=True)
        for what, wait in zip(("a step", "a whole answer"), waits, strict=True):
            against(f"ratio of the waits for {what}", wait / without_drafts, at_most=1 / 3)


if __name__ == "__main__":
    main()
