"""A backtest's scores in plain words."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..data.wording import counted, listed
from ..forecasting.calibration import WINDOW
from ..phrases import shown_p
from .forecasts import CONFIDENCE_SET_SIZE, LEVELS, SIGNIFICANCE, THIS_MODEL, UNCALIBRATED, named
from .scoring import coverage_sentence, times
from .tally import TRAFFIC_WINDOW, Walk

_DOMINANT_SURPRISE, _DOMINANT_SHARE = 100, 0.2
"""A squared return this many times its forecast, and with this share of all such ratios, decides the scores."""


def standing(scores: pd.DataFrame) -> str:
    """Where this model stands on one score at one horizon: "first", "level" or "beaten"."""
    if not (scores["lead"] < 0).any():
        return "first"
    return "level" if scores["confidence_p"][THIS_MODEL] >= CONFIDENCE_SET_SIZE else "beaten"


def blocks(table: pd.DataFrame) -> Iterator[tuple[tuple, pd.DataFrame]]:
    """Each group of rows that has one row a model, with its key."""
    outer: Any = list(table.index.names[:-1])
    for key, block in table.groupby(outer if len(outer) > 1 else outer[0], sort=False):
        yield key if isinstance(key, tuple) else (key,), block.droplevel(outer)


def headline(scores: pd.DataFrame, risk: pd.DataFrame, period: str) -> str:
    variance = {key[1]: block for key, block in blocks(scores) if key[0] == "qlike"}
    places: dict[int, list[int]] = {}
    for horizon, block in variance.items():
        places.setdefault(_place(block), []).append(horizon)
    clauses = [f"{_ordinal(place)} {_at(horizons, period)}" for place, horizons in places.items()]
    came = listed(clauses, str, most=len(clauses))
    ranks = f"Of {len(variance[1])} volatility forecasts, the two-factor model's came {came}."
    if beaten := [horizon for horizon, block in variance.items() if standing(block) == "beaten"]:
        ranks += f" It was clearly beaten {_at(beaten, period)}."
    elif set(places) != {1}:
        ranks += " No rival beat it by more than chance."
    own = dict(blocks(risk))[LEVELS[-1],].loc[THIS_MODEL]
    held = "held"
    if own["kupiec_p"] < SIGNIFICANCE:
        held = "was breached too often" if own["exceedances"] > own["expected"] else "was too cautious"
    return f"{ranks} Its calibrated {LEVELS[-1]}% value at risk {held}."


def sentences(walk: Walk, scores: pd.DataFrame, risk: pd.DataFrame, period: str) -> list[str]:
    own: dict[int, Any] = {key[0]: block.loc[THIS_MODEL] for key, block in blocks(risk)}
    subjects = {"qlike": "The variance", "log_score": "The whole distribution"}
    window = min(TRAFFIC_WINDOW, int(walk.observed.sum()))
    strictest = own[LEVELS[-1]]
    plain: Any = dict(blocks(risk))[LEVELS[-1],].loc[UNCALIBRATED]
    return [
        *(
            f"{subjects[score]} over {counted(horizon, period)}: {_ranking(block)}"
            for (score, horizon), block in blocks(scores)
        ),
        *(
            f"{coverage_sentence(row, level)} {_shortfall_sentence(row)}".strip()
            for level, row in own.items()
        ),
        f"That value at risk is calibrated: scaled by its own record over the {WINDOW:,} {period}s before. Left "
        f"uncalibrated, like the rivals', it was exceeded {times(plain['exceedances'])} at {LEVELS[-1]}% "
        f"({shown_p(plain['kupiec_p'])}).",
        f"The Basel traffic light is {strictest['zone']}: the {LEVELS[-1]}% value at risk was exceeded "
        f"{times(strictest['recent_exceedances'])} in the last {counted(window, period)}.",
    ]


def caveats(walk: Walk, period: str) -> list[str]:
    found = []
    if left_out := int((~walk.observed).sum()):
        found.append(f"Halts and stale prices leave {counted(left_out, period)} out of every model's score.")
    surprises = np.nan_to_num(walk.outcomes[:, 0] / walk.usable[THIS_MODEL].variance[:, 0])
    if surprises.max() > max(_DOMINANT_SURPRISE, _DOMINANT_SHARE * surprises.sum()):
        found.append(
            f"One move ({walk.data.place(walk.first + int(surprises.argmax()))}) was "
            f"{np.sqrt(surprises.max()):,.0f} times the forecast volatility. It weighs so much that the ranking "
            "and the tests say little about the rest."
        )
    for name, pieces in walk.pieces.items():
        if name not in walk.usable:
            found.append(f"The fit of {named(name)} gave no usable forecasts, so it is not scored.")
        elif failed := sum(not piece.converged for piece in pieces):
            found.append(
                f"{failed:,} of the {len(pieces):,} fits of {named(name)} did not converge, so its scores "
                "may understate it."
            )
    return found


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


def _ranking(scores: pd.DataFrame) -> str:
    leads = scores["lead"].dropna().sort_values()
    best: Hashable = leads.index[0]
    place = _place(scores)
    if place > 1:
        weight = "by more than chance" if standing(scores) == "beaten" else "by a gap that could be chance"
        return f"{_ordinal(place)} of {len(scores)}. It trails {named(best)} {weight}."
    peers = [name for name in leads.index if scores["confidence_p"][name] >= CONFIDENCE_SET_SIZE]
    if not peers:
        return f"1st of {len(scores)}, and ahead of every rival by more than chance."
    return f"1st of {len(scores)}, though chance could explain its lead over {listed(peers, named, most=3)}."


def _at(horizons: list[int], period: str) -> str:
    return f"at {listed(horizons, str, most=len(horizons))} {period}{'' if horizons == [1] else 's'}"


def _place(scores: pd.DataFrame) -> int:
    return int((scores["lead"] < 0).sum()) + 1


def _ordinal(place: int) -> str:
    return f"{place}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(place, 'th') }"
