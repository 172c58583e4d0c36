"""A backtest's scores in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..data.wording import counted, joined
from ..forecasting.calibration import WINDOW
from ..phrases import shown_p
from .forecasts import LEVELS, SIGNIFICANCE, THIS_MODEL, UNCALIBRATED, named
from .out_of_sample import TRAFFIC_WINDOW, OutOfSample
from .scoring import MIN_BREACHES, coverage_sentence, times
from .standings import Standing, Standings

_DOMINANT_SURPRISE, _DOMINANT_SHARE = 100, 0.2
"""A squared return this many times its forecast, and with this share of all such ratios, decides the scores."""


def blocks(table: pd.DataFrame) -> Iterator[tuple[tuple, pd.DataFrame]]:
    """Each group of rows that has one row a model, with its key."""
    outer: Any = list(table.index.names[:-1])
    for key, block in table.groupby(outer if len(outer) > 1 else outer[0], sort=False):
        yield key if isinstance(key, tuple) else (key,), block.droplevel(outer)


def headline(standings: Standings, risk: pd.DataFrame, period: str) -> str:
    """The next period's volatility, any clear defeat, and the value at risk."""
    next_period = standings["qlike", 1]
    better, worse, level = map(len, (next_period.better_than, next_period.worse_than, next_period.level_with))
    subject = f"forecast the next {period}'s volatility"
    if better:
        share = f"{better} of its {next_period.rivals} rivals" if worse or level else "every rival"
        words = [f"The two-factor model {subject} clearly better than {share}."]
        words += [f"Against {level}, the gap could be chance."] * bool(level)
    elif worse:
        words = [f"The two-factor model {subject} clearly better than none of its rivals."]
    else:
        words = [f"This test cannot tell whether the two-factor model {subject} better than any rival."]
    beaten = [key for key, standing in standings.items() if standing.worse_than]
    ways = [_at([h for score, h in beaten if score == "qlike"], period)]
    ways += ["on the whole distribution of returns"] * (("log_score", 1) in beaten)
    if beaten:
        winners = list(dict.fromkeys(name for key in beaten for name in standings[key].worse_than))
        who = _names(winners) if len(winners) <= 2 else f"{len(winners)} rivals"
        words.append(f"It was clearly beaten {joined([way for way in ways if way])}, by {who}.")
    else:
        words.append("No rival clearly beat it.")
    return " ".join([*words, _risk_in_brief(dict(blocks(risk))[LEVELS[-1],].loc[THIS_MODEL], period)])


def _risk_in_brief(own: Any, period: str) -> str:
    subject = f"Its {LEVELS[-1]}% value at risk"
    if own["kupiec_p"] < SIGNIFICANCE:
        return f"{subject} was {'breached too often' if own['exceedances'] > own['expected'] else 'too cautious'}."
    if own["expected"] < MIN_BREACHES:
        return f"There were too few {period}s to judge its {LEVELS[-1]}% value at risk."
    return f"{subject} was breached about as often as it should be."


def sentences(run: OutOfSample, standings: Standings, risk: pd.DataFrame, period: str) -> list[str]:
    own: dict[int, Any] = {key[0]: block.loc[THIS_MODEL] for key, block in blocks(risk)}
    subjects = {"qlike": "The volatility", "log_score": "The whole distribution"}
    found = [
        f"{subjects[score]} over {counted(horizon, period)}: {_ranking(standing)}"
        for (score, horizon), standing in standings.items()
    ]
    found += [f"{coverage_sentence(row, level)} {_shortfall_sentence(row)}" for level, row in own.items()]
    if run.calibration is not None:
        plain: Any = dict(blocks(risk))[LEVELS[-1],].loc[UNCALIBRATED]
        record = (
            f"the {WINDOW:,} {period}s before"
            if run.first >= WINDOW
            else f"up to {WINDOW:,} earlier {period}s"
        )
        found.append(
            f"That value at risk is calibrated: scaled by its own record over {record}. Left uncalibrated, like "
            f"the rivals', it was exceeded {times(plain['exceedances'])} at {LEVELS[-1]}% "
            f"({shown_p(plain['kupiec_p'])})."
        )
    strictest, window = own[LEVELS[-1]], min(TRAFFIC_WINDOW, int(run.observed.sum()))
    return [
        *found,
        f"The Basel traffic light, by which regulators grade a bank's value at risk, is {strictest['zone']}: at "
        f"{LEVELS[-1]}% it was exceeded {times(strictest['recent_exceedances'])} in the last "
        f"{counted(window, period)}.",
        *(f"On the two-factor model's last fit: {remark}" for remark in run.fits[-1].remarks),
    ]


def caveats(run: OutOfSample, unscored: Sequence[int], unfitted: Mapping[str, int], period: str) -> list[str]:
    """`unscored` are the horizons that were left out, and `unfitted` the rivals, with the returns that each needs."""
    found, scored = [], int(run.observed.sum())
    if unscored:
        found.append(
            f"Forecasts {_at(unscored, period)} are not scored: a horizon needs about three times its length, "
            f"and there are {counted(scored, period)} to score on."
        )
    for least in sorted(set(unfitted.values())):
        names = [name for name, needed in unfitted.items() if needed == least]
        found.append(
            f"{joined(names)} {'is left out: it needs' if len(names) == 1 else 'are left out: they need'} "
            f"{least} returns to fit on, and the first fit has {run.first}."
        )
    if halts := len(run.observed) - scored:
        found.append(f"Halts and stale prices leave {counted(halts, period)} out of every model's score.")
    surprises = np.nan_to_num(run.outcomes[:, 0] / run.usable[THIS_MODEL].variance[:, 0])
    if surprises.max() > max(_DOMINANT_SURPRISE, _DOMINANT_SHARE * surprises.sum()):
        found.append(
            f"One move ({run.data.place(run.first + int(surprises.argmax()))}) was "
            f"{np.sqrt(surprises.max()):,.0f} times the forecast volatility. It weighs so much that the ranking "
            "and the tests say little about the rest."
        )
    return [*found, *failed_fits(run)]


def failed_fits(run: OutOfSample) -> Iterator[str]:
    for name, pieces in run.pieces.items():
        if name not in run.usable:
            yield f"The fit of {named(name)} gave no usable forecasts, so it is not scored."
        elif failed := sum(not piece.converged for piece in pieces):
            which = "The fit" if len(pieces) == 1 else f"{failed:,} of the {len(pieces):,} fits"
            yield f"{which} of {named(name)} did not converge, so its scores may understate it."


def _shortfall_sentence(row: pd.Series) -> str:
    if pd.isna(row["shortfall_p"]):
        return "That is too few to test the expected shortfall."
    finding = "which understates them" if row["shortfall_p"] < SIGNIFICANCE else "which was large enough"
    if row["shortfall_ratio"] > 1 and row["shortfall_p"] >= SIGNIFICANCE:
        finding = "which could be chance"
    return (
        f"Those losses averaged {row['shortfall_ratio']:.2f} times the expected shortfall, {finding} "
        f"({shown_p(row['shortfall_p'])})."
    )


def _ranking(standing: Standing) -> str:
    sides = {"better than": standing.better_than, "worse than": standing.worse_than}
    clear = [f"{side} {_names(names)} by more than chance" for side, names in sides.items() if names]
    if not clear:
        return "chance could explain every gap."
    rest = f" Chance could explain the gap to {_names(standing.level_with)}." if standing.level_with else ""
    return f"{'; '.join(clear)}.{rest}"


def _names(models: Sequence[str]) -> str:
    return joined([named(model) for model in models])


def _at(horizons: Sequence[int], period: str) -> str:
    if not horizons:
        return ""
    return f"at {joined([str(horizon) for horizon in horizons])} {period}{'' if horizons == [1] else 's'}"
