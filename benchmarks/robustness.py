"""How often `robustness` says that an answer moves, or has changed, on samples from the model itself."""

from collections import Counter

import pandas as pd

import sv_core as sv
from harness.monte_carlo import ESTIMATORS, SETTINGS, arguments, simulated
from sv_core.exploration.robustness import Robustness
from sv_core.exploration.stability import CHANGED, MOVES, UNTOLD


def checked(setting: str, days: int, seed: int, ranges: bool, method: str) -> Robustness:
    data = simulated(SETTINGS[setting], days, seed, ranges)
    if isinstance(data, pd.Series):
        data = data.set_axis(pd.bdate_range("1950-01-02", periods=days))
    return sv.robustness(sv.fit(data, seed=seed, **ESTIMATORS[method]), data, progress=False)


def main() -> None:
    options = arguments(__doc__, samples=12, settings=list(SETTINGS))
    seeds = range(options.first_seed, options.first_seed + options.samples)
    for method in options.methods:
        for days in options.days:
            samples = [
                checked(setting, days, seed + 1000 * place, options.ranges, method).answers
                for place, setting in enumerate(options.settings)
                for seed in seeds
            ]
            judged = [answer for answers in samples for answer in answers if answer.verdict != UNTOLD]
            alarms = Counter(
                f"{answer.topic} {name}"
                for answer in judged
                for name, verdict in answer.verdicts.items()
                if verdict in (MOVES, CHANGED) and name != "second_half"
            )
            alarmed = sum(any(a.verdict in (MOVES, CHANGED) for a in answers) for answers in samples)
            wrong = sum(answer.verdict in (MOVES, CHANGED) for answer in judged)
            print(
                f"{method}, {days:,} days: an answer moved or changed in {alarmed} of {len(samples)} samples, "
                f"and {wrong} of the {len(judged)} judged answers did. {dict(alarms)}",
                flush=True,
            )


if __name__ == "__main__":
    main()
