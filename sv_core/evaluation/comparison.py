"""A backtest with a single fit and one-period forecasts, against the usual GARCH models, in one table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..checks import number
from ..data.intake import observe
from ..data.wording import listed
from ..errors import DataError
from ..estimation.estimators import ESTIMATORS
from ..estimation.options import MIN_RETURNS
from ..estimation.series_checks import require_fittable
from ..model.params import Params
from ..phrases import shown_p
from .forecasts import LEVELS, MIN_TEST, SIGNIFICANCE, named
from .own_model import own_models
from .scoring import coverage_sentence


@dataclass(frozen=True, eq=False)
class Comparison:
    """The result of `compare_models`: one-period forecasts from a single fit of each model.

    Attributes:
        table: One row a model, this one first. `log_score` is the mean log predictive density (higher is
            better) and `qlike` the mean loss of the variance forecast (lower is better); each `_p` column
            beside them is a Diebold–Mariano test against this model. For the 95% and the 99% value at risk
            there are the `exceedances`, the number `expected`, `kupiec_p` for their rate and
            `christoffersen_p` for their independence. Missing where a test does not apply, or where a rival
            gave no usable forecast.
        verdict: The table in plain sentences.
        train_size, test_size: The numbers of returns fitted and scored.
        cumulative_log_score: This model's running lead over each rival, on the returns scored.
        params: This model, as fitted.

    >>> import sv_core as sv
    >>> comparison = sv.compare_models(sv.load_sample("nasdaq").returns["2016":])
    >>> list(comparison.table.index)
    ['Two-factor', 'One-factor', 'GARCH', 'GJR-t', 'EGARCH-t', 'TARCH-skew-t']
    """

    table: pd.DataFrame
    verdict: list[str]
    train_size: int
    test_size: int
    cumulative_log_score: pd.DataFrame
    params: Params

    def summary(self) -> str:
        """The tables and the verdict, as text."""

        def block(columns: dict[str, tuple[str, str]]) -> str:
            cells = {
                title: [("–" if pd.isna(value) else format(value, style)) for value in self.table[column]]
                for column, (title, style) in columns.items()
            }
            return pd.DataFrame(cells, index=list(self.table.index)).to_string()

        scores = {
            "log_score": ("log score", ".4f"),
            "log_score_p": ("p (log score)", ".3f"),
            "qlike": ("QLIKE", ".4f"),
            "qlike_p": ("p (QLIKE)", ".3f"),
        }
        parts = [
            f"Fitted on {self.train_size:,} returns and scored on the next {self.test_size:,}. "
            "A higher log score and a lower QLIKE are better.",
            block(scores),
        ]
        for level in LEVELS:
            risk = {
                f"exceedances_{level}": (f"beyond {level}% VaR", ".0f"),
                f"expected_{level}": ("expected", ".1f"),
                f"kupiec_p_{level}": ("p (Kupiec)", ".3f"),
                f"christoffersen_p_{level}": ("p (Christoffersen)", ".3f"),
            }
            parts.append(block(risk))
        return "\n\n".join([*parts, "\n".join(self.verdict)])

    def as_dict(self) -> dict[str, Any]:
        """Strict JSON: None stands for what does not apply."""
        leads = self.cumulative_log_score
        return {
            "train_size": self.train_size,
            "test_size": self.test_size,
            "params": self.params.as_dict(),
            "table": self.table.astype(object).where(self.table.notna(), None).to_dict("index"),
            "verdict": list(self.verdict),
            "cumulative_log_score": {
                "index": leads.index.tolist()
                if leads.index.dtype.kind in "iu"
                else list(leads.index.astype(str)),
                "leads": leads.to_dict("list"),
            },
        }


def compare_models(
    returns: Any,
    *,
    train_fraction: float = 0.7,
    periods_per_year: float | None = None,
    progress: Callable[[float, str], object] | None = None,
) -> Comparison:
    """Fit each model once on the first part of the returns, and score one-period forecasts on the rest.

    `backtest` goes further: it refits as it goes, looks further ahead, and has more rivals and tests.

    Args:
        returns: Log returns in decimals, oldest first, or a `SeriesData`. Its highs and lows, or its realized
            variance, go to this model and bring in the rivals that read them.
        train_fraction: The share to fit on, from 0.1 to 0.95. It must leave 500 returns to fit and 100 to score.
        periods_per_year: By default from the dates, or 250 without them.
        progress: Called with the share done, from 0 to 1, and a few words.

    Returns:
        A `Comparison` with the one-factor model, GARCH, GJR-t, EGARCH-t and TARCH-skew-t.

    >>> import sv_core as sv
    >>> comparison = sv.compare_models(sv.load_sample("nasdaq").returns["2016":], train_fraction=0.8)
    >>> comparison.train_size, comparison.test_size
    (603, 151)
    """
    # These load arch, which takes a second.
    from .backtest_verdict import blocks, failed_fits
    from .out_of_sample import OutOfSample
    from .rivals import RIVALS, measure_rivals

    data = observe(returns, periods_per_year)
    size = _train_size(data.values, number("train_fraction", train_fraction, 0.1, 0.95))
    report = progress or (lambda fraction, message: None)
    models: dict[str, Any] = {**own_models(ESTIMATORS["likelihood"]), **RIVALS, **measure_rivals(data)}
    every = np.ones(len(data) - size, dtype=bool)
    run = OutOfSample.of(models, data, size, every, (1,), len(data), calibrated=False, progress=report)

    scores, risks = dict(blocks(run.scores())), dict(blocks(run.risk()))
    columns = {
        score + suffix: scores[score, 1][column]
        for score in ("log_score", "qlike")
        for suffix, column in (("", "mean"), ("_p", "p"))
    }
    tests = ("exceedances", "expected", "kupiec_p", "christoffersen_p")
    columns |= {f"{test}_{level}": risks[level,][test] for level in LEVELS for test in tests}
    table = pd.DataFrame(columns).reindex(pd.Index(list(models), name="model"))
    own = run.fits[0]
    verdict = [
        _score_sentence(table, "log_score", "log score, which judges the whole distribution", sign=1),
        _score_sentence(table, "qlike", "QLIKE, which judges the variance", sign=-1),
        *(coverage_sentence(risks[level,].iloc[0], level) for level in LEVELS),
        *failed_fits(run),
        *own.remarks,
    ]
    report(1.0, "Done")
    return Comparison(table, verdict, size, len(every), run.leads("log_score", 1).cumsum(), own.fit.params)


def _train_size(values: Floats, fraction: float) -> int:
    size = round(fraction * len(values))
    if size < MIN_RETURNS or len(values) - size < MIN_TEST:
        needed = math.ceil(max(MIN_RETURNS / fraction, MIN_TEST / (1 - fraction)))
        raise DataError(
            f"A comparison needs {MIN_RETURNS} returns to fit and {MIN_TEST} to score, so about {needed:,} "
            f"with {fraction:.0%} for fitting; this series has {len(values):,}. "
            "Use a longer series or another split."
        )
    require_fittable(values[:size])
    if np.ptp(values[size:]) == 0:
        raise DataError(
            "The returns to score on are all the same. End the series where its prices stop moving."
        )
    return size


def _score_sentence(table: pd.DataFrame, column: str, title: str, sign: int) -> str:
    leads = (sign * (table[column].iloc[0] - table[column].iloc[1:])).dropna().sort_values()
    best, lead = leads.index[0], leads.iloc[0]
    p_value = table[f"{column}_p"][best]
    weight = "more than chance would explain" if p_value < SIGNIFICANCE else "which could be chance"
    margin = f"by {abs(lead):.2g} a period, {weight} ({shown_p(p_value)})"
    if lead >= 0:
        return f"On {title}, the two-factor model comes first. It leads {named(best)} {margin}."
    winners = [named(name) for name in leads.index[leads < 0]]
    if len(winners) == 1:
        return f"On {title}, the two-factor model loses to {winners[0]} {margin}."
    return (
        f"On {title}, the two-factor model loses to {listed(winners, str)}. It trails {winners[0]} {margin}."
    )
