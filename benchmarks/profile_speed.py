"""A profile against cold fits; and a class that drags with "Others follow" on, against one with it off."""

import argparse
import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from classroom import GESTURE, LOOK, REST_AFTER_DRAFT, STEP, paper_sample, tab_at

import sv_core as sv
from harness.client import Client, Json
from harness.processes import WITH_JOB_ROUTES, web
from harness.report import against, best_times, machine, seconds
from sv_core.export.saved_fit import fit_to_dict
from sv_core.model.catalogue import PAPER_SPAN


def in_the_library(data: sv.SeriesData, fit: sv.FitResult) -> None:
    values = np.geomspace(0.25, 10, 12)
    profile, cold = best_times(
        lambda: sv.profile(fit, data, "tau_z", values),
        lambda: [sv.fit(data, bootstrap=0, fixed={"tau_z": value}) for value in values],
    )
    against(f"12 values in {1000 * profile:.0f} ms, against 12 cold fits", profile / cold, at_most=0.2)


def drag(url: str, asked: Json | None, until: float, user: int) -> tuple[list[float], list[float]]:
    """The waits for each step, and for what follows when the hand stops. `asked` is what the switch sends."""
    client, chance = Client(url), random.Random(user)
    data = paper_sample(client)
    scene, steps, rests = tab_at(client, "curves", data, 0.1)["scene"], [], []
    if asked:
        client.ask("profiles", data | asked)
    time.sleep(chance.uniform(0, GESTURE + LOOK))
    while time.monotonic() < until:
        stop = time.monotonic() + chance.uniform(0.5, 1.5) * GESTURE
        while time.monotonic() < stop:
            steps.append(seconds(lambda: client.draft(scene, y_inf=chance.uniform(0.05, 0.15))))
            time.sleep(max(STEP - steps[-1], 0))
        time.sleep(REST_AFTER_DRAFT)
        value, began = chance.uniform(0.05, 0.15), time.monotonic()
        tab_at(client, "curves", data, value)
        if asked:  # the curves are asked for again, at the exact refit
            row = client.ask("refit", data | asked | {"name": "y_inf", "value": value})["row"]
            tab_at(client, "curves", data, row["y_inf"] * (1 + 1e-9))
        rests.append(time.monotonic() - began)
        time.sleep(LOOK)
    return steps, rests


def in_a_class(fit: sv.FitResult, users: int, duration: float) -> None:
    switch, p95 = {"fit": fit_to_dict(fit), "locks": {}}, {}
    with tempfile.TemporaryDirectory() as folder, web(Path(folder), WITH_JOB_ROUTES) as server:
        client = Client(server.url)
        order = switch | {"source": {"sample": "sp500"}, "span": PAPER_SPAN, "name": "y_inf"}
        took = seconds(lambda: client.finish(client.start(order, "allowed")))
        print(f"The allowed range of y∞ took {took:.1f} s, once for the whole class")
        client.ask("profiles", paper_sample(client) | switch)
        for state, asked in (("off", None), ("on", switch)):
            with ThreadPoolExecutor(users) as pool:
                waits = list(
                    pool.map(partial(drag, server.url, asked, time.monotonic() + duration), range(users))
                )
            p95[state], rest = (
                1000 * np.percentile(np.concatenate(kind), 95) for kind in zip(*waits, strict=True)
            )
            print(
                f"{users} users with it {state}, p95: {p95[state]:.0f} ms for a step, {rest:.0f} ms once at rest"
            )
    against("ratio of the steps' p95", p95["on"] / p95["off"], at_most=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=20)
    arguments = parser.parse_args()
    data = sv.load_sample("sp500").between(*PAPER_SPAN)
    fit = sv.fit(data, bootstrap=0)
    print(machine())
    in_the_library(data, fit)
    in_a_class(fit, arguments.users, arguments.seconds)


if __name__ == "__main__":
    main()
