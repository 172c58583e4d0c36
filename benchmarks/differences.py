"""How often the Many tab says that series differ, when they all come from one model."""

import numpy as np
import pandas as pd

import sv_core as sv
from harness.monte_carlo import SETTINGS, arguments
from sv_core.estimation.differences import CLEAR, difference_p
from svdash.layouts.many_measures import MAIN_MEASURES

GROUP_SIZES, GROUPS = (2, 5, 20), 500


def false_alarms(table: pd.DataFrame, size: int) -> dict[str, float]:
    """In percent, over random groups of the table's fits. `any` is over the quantities that the tab tests."""
    random = np.random.default_rng(0)
    groups = [table.sample(size, random_state=random) for _ in range(GROUPS)]
    p_values = {m.name: [difference_p(g[~m.vague(g)], m.name) for g in groups] for m in MAIN_MEASURES}
    alarms = pd.DataFrame(p_values, dtype=float) < CLEAR
    alarms["any"] = alarms[[m.name for m in MAIN_MEASURES if m.topic]].any(axis=1)
    return {str(name): 100 * alarms[name].mean() for name in alarms}


def main() -> None:
    options = arguments(__doc__, samples=80, settings=["index-like"])
    seeds = range(options.first_seed, options.first_seed + options.samples)
    for setting in options.settings:
        for days in options.days:
            series = [sv.simulate(SETTINGS[setting], days, seed)["return"] for seed in seeds]
            table = sv.fit_many(series, "bayes", processes=options.processes).table
            rates = {
                f"{size} series": false_alarms(table[table["trustworthy"]], size) for size in GROUP_SIZES
            }
            print(f"bayes, {setting}, {len(seeds)} samples of {days:,} days: false alarms in percent")
            print(pd.DataFrame(rates).T.to_string(float_format="{:.1f}".format), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
