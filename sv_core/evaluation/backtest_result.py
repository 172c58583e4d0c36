"""What a backtest found, as tables, text, JSON and CSV."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Self

import numpy as np
import pandas as pd

from ..calendars import period_name
from ..checks import shown
from ..data.wording import counted
from ..errors import ParameterError
from ..estimation.estimators import ESTIMATORS, Estimator
from . import backtest_verdict
from .backtest_verdict import blocks
from .forecasts import LEVELS, RISK_TERMS, SCORE_TERMS, THIS_MODEL
from .out_of_sample import OutOfSample
from .standings import Standing, Standings, standings_of

FORMAT, FORMAT_VERSION = "svdash-backtest", 1
_LEAD_POINTS = 400
_MARKS = (
    "A rival that is clearly better than the two-factor model has a +, and one that is clearly worse a -."
)


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """The result of `backtest`. Print it, or show it in a notebook.

    Attributes:
        headline: The verdict in brief.
        verdict: A sentence on each score, horizon and level of risk, then the remarks of the last fit.
        caveats: What was left out, and doubts about the data, and fits that failed.
        forecasts: One row for each `date` (the last period used), `model` and `horizon`. `variance` is the
            forecast for the sum of the next `horizon` squared returns, in decimals and not annualised, and
            `outcome` is that sum, missing where it begins or ends in a halt, or runs out. Rows of horizon 1 also
            have the next `return`, its `log_density`, and `value_at_risk_95`, `expected_shortfall_95` and the
            same for 99, as positive losses in log return. The two-factor model's are those of `calibrated_risk`,
            or with the method "bayes" those of `value_at_risk`, as on the page.
        scores: By `score` ("qlike" or "log_score"), `horizon` and `model`. `mean` is the score; `lead` is
            how much better the two-factor model's is, and `p` the Diebold–Mariano test of that;
            `confidence_p` is at least 0.1 for the models in the 90% model confidence set.
        risk: By `level` (95 or 99) and `model`: the `exceedances` of the value at risk and the number
            `expected`, `kupiec_p` for their rate, `christoffersen_p` for their independence, the `quantile_loss`,
            `shortfall_ratio` (their mean loss over the expected shortfall) with its `shortfall_p`, and the
            traffic light's `zone` from the `recent_exceedances` in the last 250 periods. The row
            "Two-factor, uncalibrated" tests the figures of `value_at_risk`, where the first row does not.
        params: The two-factor model's parameters at each fit, by the last period used.
        horizons, refit_every, periods_per_year: As used.
        train_size, test_size: The numbers of returns before the start, and from it on.
        first_date, last_date: The first and last period forecast, as a date or a return's number.
        inputs: What was read besides the returns: "ranges", "realized_variance", both or neither.
        estimator: The `method` by which the two-factor model was fitted.
        standings: By score and horizon, the rivals that it is `better_than` or `worse_than` by more than chance,
            and those that it is `level_with`. This is the test behind `p` at 5%, made stricter where the span
            holds few separate stretches of the horizon.

    >>> import sv_core as sv
    >>> test = sv.backtest(sv.load_sample("nasdaq").between("2016"), start="2018-07", horizons=(1, 5))
    >>> list(test.scores.columns)
    ['mean', 'lead', 'p', 'confidence_p']
    >>> test.risk["expected"][99]["Two-factor"].round(2).item()
    1.26
    """

    headline: str
    verdict: list[str]
    caveats: list[str]
    forecasts: pd.DataFrame
    scores: pd.DataFrame
    risk: pd.DataFrame
    params: pd.DataFrame
    horizons: tuple[int, ...]
    refit_every: int
    periods_per_year: float
    train_size: int
    test_size: int
    first_date: str
    last_date: str
    inputs: tuple[str, ...]
    estimator: str
    standings: Standings
    _run: OutOfSample = field(repr=False)

    @classmethod
    def of(
        cls, run: OutOfSample, estimator: Estimator, unscored: Sequence[int], unfitted: Mapping[str, int]
    ) -> Self:
        """Score the forecasts. `unscored` and `unfitted` are the horizons and the rivals that were left out."""
        data, scores, risk = run.data, run.scores(), run.risk()
        standings = standings_of(_records(scores), int(run.observed.sum()))
        period = period_name(data.periods_per_year)
        fitted_to = data.labels[run.first - 1 : -1 : run.refit_every].rename("date")
        held = {"ranges": data.high, "realized_variance": data.realized_variance}
        return cls(
            headline=backtest_verdict.headline(standings, risk, period),
            verdict=backtest_verdict.sentences(run, standings, risk, period),
            caveats=[*data.doubts, *backtest_verdict.caveats(run, unscored, unfitted, period)],
            forecasts=run.table(),
            scores=scores,
            risk=risk,
            params=pd.DataFrame([own.fit.params.as_dict() for own in run.fits], index=fitted_to).dropna(
                axis=1, how="all"
            ),
            horizons=run.horizons,
            refit_every=run.refit_every,
            periods_per_year=data.periods_per_year,
            train_size=run.first,
            test_size=len(data) - run.first,
            first_date=data.place(run.first),
            last_date=data.place(-1),
            inputs=tuple(name for name, values in held.items() if values is not None),
            estimator=estimator.name,
            standings=standings,
            _run=run,
        )

    def lead(self, horizon: int = 1, score: str = "qlike") -> pd.DataFrame:
        """The two-factor model's cumulative lead over each rival, by the first period forecast.

        `score` is "qlike", at any of the backtest's horizons, or "log_score", at a horizon of 1. Above zero,
        the two-factor model is ahead.
        """
        known = [key for key, _ in blocks(self.scores)]
        if (score, horizon) not in known:
            raise ParameterError(
                f"This backtest has 'qlike' at the horizons {self.horizons}, and 'log_score' at 1; "
                f"got {shown(score)} at {shown(horizon)}."
            )
        return self._run.leads(score, horizon).cumsum()

    @property
    def method(self) -> str:
        """How the test was run, in a sentence or two."""
        period = period_name(self.periods_per_year)
        words = {"ranges": "highs and lows", "realized_variance": "realized variance"}
        reads = " and the ".join(words[name] for name in self.inputs)
        refits = f", and again to all the data so far every {counted(self.refit_every, period)}"
        return (
            f"{counted(self.test_size, period)} were forecast, from {self.first_date} to {self.last_date}. Each "
            f"model was fitted to the {self.train_size:,} before them{refits * (len(self.params) > 1)}. "
            f"The two-factor model's forecasts come from {ESTIMATORS[self.estimator].noun}. "
            + (f"The data include the {reads}." if reads else "The data are closes only.")
        )

    def summary(self) -> str:
        """The verdict and the tables, as text."""
        tables = [f"{title}\n{table.to_string()}" for title, table in self._shown_tables()]
        remarks = "\n".join(f"- {sentence}" for sentence in [*self.verdict, *self.caveats])
        return "\n\n".join([self.headline, remarks, self.method, *tables])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        remarks = "".join(f"<li>{escape(sentence)}</li>" for sentence in [*self.verdict, *self.caveats])
        tables = "".join(f"<p>{escape(title)}</p>{table.to_html()}" for title, table in self._shown_tables())
        return f"<p><strong>{escape(self.headline)}</strong></p><ul>{remarks}</ul><p>{escape(self.method)}</p>{tables}"

    def as_dict(self) -> dict[str, Any]:
        """Strict JSON, with None for what does not apply: the verdict, the tables, and what the pictures need.

        `periods` has each return with the two-factor model's value at risk, and `leads` has each cumulative
        lead at up to 400 dates. `by_period` has every forecast.
        """
        run, own = self._run, self._run.forecasts[THIS_MODEL]
        limits = {f"value_at_risk_{level}": own.value_at_risk[:, at] for at, level in enumerate(LEVELS)}
        periods = pd.DataFrame({"return": run.returns} | limits, index=run.data.labels[run.first :])
        plain = ("headline", "verdict", "caveats", "method", "refit_every", "periods_per_year")
        sizes = ("train_size", "test_size", "first_date", "last_date")
        leads = []
        for (score, horizon), block in blocks(self.scores):
            place = "level" if (block["lead"] < 0).any() else "first"
            place = "beaten" if self.standings[score, horizon].worse_than else place
            lead = self.lead(horizon, score)
            kept = np.unique(np.linspace(0, len(lead) - 1, _LEAD_POINTS).round().astype(int))
            about = {"score": score, "horizon": int(horizon), "standing": place}
            leads.append(about | _by_column(lead.iloc[kept], digits=5))
        return {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            **{name: getattr(self, name) for name in (*plain, *sizes)},
            "horizons": list(self.horizons),
            "inputs": list(self.inputs),
            "estimator": self.estimator,
            "scores": _records(self.scores),
            "risk": _records(self.risk),
            "params": _by_column(self.params, digits=8),
            "periods": _by_column(periods[run.observed], digits=6),
            "leads": leads,
        }

    def by_period(self) -> pd.DataFrame:
        """`forecasts` with one row a date, as the CSV has it: columns such as "GJR-t variance_21"."""
        rows = dict(iter(self.forecasts.groupby(["model", "horizon"], sort=False)))
        columns = {name: rows[THIS_MODEL, 1][name] for name in ("date", "return")}
        columns |= {f"outcome_{horizon}": rows[THIS_MODEL, horizon]["outcome"] for horizon in self.horizons}
        for model in self._run.forecasts:
            columns |= {f"{model} variance_{h}": rows[model, h]["variance"] for h in self.horizons}
            columns |= {
                f"{model} {name}": part for name, part in rows[model, 1].loc[:, "log_density":].items()
            }
        return pd.DataFrame({name: part.array for name, part in columns.items()})

    def _shown_tables(self) -> list[tuple[str, pd.DataFrame]]:
        period = period_name(self.periods_per_year)
        scores: dict[str, pd.Series] = {}
        for (score, horizon), block in blocks(self.scores):
            marks = [f" {_mark(self.standings[score, horizon], name)}" for name in block.index]
            title = counted(horizon, period) if score == "qlike" else "log score"
            scores[title] = block["mean"].map("{:.4f}".format) + marks
        styles = {
            "exceedances": ("breaches", ".0f"),
            "expected": ("expected", ".1f"),
            "kupiec_p": ("p (Kupiec)", ".3f"),
            "christoffersen_p": ("p (runs)", ".3f"),
            "shortfall_ratio": ("loss/ES", ".2f"),
            "shortfall_p": ("p (ES)", ".3f"),
            "zone": ("light", ""),
        }
        strictest = dict(blocks(self.risk))[LEVELS[-1],]
        risk = {
            title: ["–" if pd.isna(value) else format(value, style) for value in strictest[column]]
            for column, (title, style) in styles.items()
        }
        return [
            (f"{SCORE_TERMS} {_MARKS}", pd.DataFrame(scores).rename_axis(None)),
            (
                f"The {LEVELS[-1]}% value at risk and expected shortfall (ES), one {period} ahead. {RISK_TERMS}",
                pd.DataFrame(risk, index=list(strictest.index)),
            ),
        ]


def _mark(standing: Standing, model: str) -> str:
    return "+" if model in standing.worse_than else "-" if model in standing.better_than else " "


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    flat = table.reset_index()
    return flat.astype(object).where(flat.notna(), None).to_dict("records")


def _by_column(frame: pd.DataFrame, digits: int) -> dict[str, Any]:
    index = frame.index.tolist() if frame.index.dtype.kind in "iu" else list(frame.index.astype(str))
    columns = {
        name: [None if pd.isna(value) else float(f"{value:.{digits}g}") for value in column]
        for name, column in frame.items()
    }
    return {"index": index, "columns": columns}
