"""The Many tab's answer: words first, then the table, which assets/tab-many-lists.js draws, and the plots."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.data.wording import counted, joined
from sv_core.estimation.differences import CLEAR, difference_p
from sv_core.estimation.likelihood.second_factor import CLEAR as CLEAR_FACTOR
from sv_core.estimation.likelihood.second_factor import PROBABLE
from sv_core.estimation.options import METHOD_NAMES
from sv_core.estimation.reading.verdict import HEADLINES
from sv_core.estimation.reading.windows import window_words
from sv_core.export.fit_table import FAILED, Row, table_of
from sv_core.phrases import shown_p

from .figures.many import MOST_NAMED, across_series, through_time
from .many_measures import MAIN_MEASURES, Measure, measures_in
from .parts import card, chart, sentences

_GRADES = {
    "sound": ("Sound", "sound"),
    "caution": ("With reservations", "caution"),
    "unconverged": ("Not converged", "problem"),
    "outliers": ("Ruled by outliers", "problem"),
    "unidentified": ("Not identified", "problem"),
    "misfit": ("Does not fit", "problem"),
}


@dataclass(frozen=True)
class Batch:
    """The rows of a batch so far. Only one of windows has the last three fields."""

    rows: list[Row]
    running: bool = False
    subject: str = ""
    """The series that the windows are of."""
    years: float = 0
    """Their length, once one has been fitted."""
    step: float | None = None
    """In years, or None if they abut."""

    @cached_property
    def table(self) -> pd.DataFrame:
        """The finished rows, each with its number in the column `row`."""
        return table_of(self.rows).assign(row=[n for n, row in enumerate(self.rows) if "grade" in row])

    @property
    def testable(self) -> bool:
        """The test's false alarms are known only for posterior intervals. The others tend to be too narrow."""
        return set(self.table["method"]) <= {"bayes", ""}

    @property
    def overlapping(self) -> bool:
        return bool(self.years and self.step and self.step < self.years)

    @cached_property
    def notes(self) -> list[str]:
        return window_words(self.table, self.years, self.step) if self.years else []

    def count(self, number: int) -> str:
        return counted(number, "window") if self.subject else f"{number:,} series"

    def in_order(self, column: str, descending: bool) -> pd.DataFrame:
        """Rows that lack the column's value come last, either way."""
        table = self.table
        keys = {
            "name": table["row"] if self.subject else table.index.str.casefold(),
            "grade": table["grade"].map({grade: -place for place, grade in enumerate(HEADLINES)}),
        }
        numeric = column in table.select_dtypes("number")
        key = table[column] if numeric else keys.get(column, table["row"])
        return table.assign(order=key).sort_values("order", ascending=not descending, kind="stable")


def _difference(batch: Batch, measure: Measure) -> float | None:
    if not (measure.topic and batch.testable):
        return None
    table = batch.table
    if batch.step and batch.overlapping:
        # Only windows that share no return are separate evidence.
        table = table[(len(batch.rows) - 1 - table["row"]) % math.ceil(batch.years / batch.step - 0.01) == 0]
    return difference_p(table[~measure.vague(table)], measure.name)


def _tile(batch: Batch, measure: Measure, p_value: float | None) -> Component:
    values = measure.values(batch.table)["estimate"][~measure.vague(batch.table)].dropna().sort_values()
    if values.empty:
        return html.Div(
            [html.Dt(measure.title), html.Dd([html.Strong("Unclear"), html.Small("in every fit")])]
        )
    ends = values.iloc[[0, -1]]
    unit = "" if measure.unit.startswith("%") else measure.unit.removeprefix("trading ")
    headline = " to ".join(dict.fromkeys(map(measure.number, ends))) + f" {unit}"
    names = [
        "–".join(end.split("-")[0] for end in name.split(" to ")) if batch.subject else name
        for name in ends.index
    ]
    lines = [html.Small(f"{end}: {name}") for end, name in zip(measure.ends, names, strict=True)]
    lines = lines if len(values) > 1 else [html.Small(f"Only: {names[0]}")]
    if p_value is not None:
        differs = p_value < CLEAR
        words = f"Differs ({shown_p(p_value)})" if differs else "Within noise"
        lines.append(html.Small(words, className="differs" if differs else "alike"))
    elif len(values) > 1:
        lines.append(html.Small("Not tested"))
    return html.Div([html.Dt(measure.title), html.Dd([html.Strong(headline), *lines])])


def _lead(batch: Batch, p_values: dict[Measure, float | None]) -> str:
    tested = {f"in {measure.topic}": p for measure, p in p_values.items() if p is not None}
    if not batch.testable:
        return "To test whether these differences are more than noise, fit each by the Bayesian method."
    if not tested:
        wanted = "windows that do not overlap" if batch.subject else "series"
        return "" if batch.running else f"A comparison needs trustworthy fits of at least two {wanted}."
    differing = [topic for topic, p in tested.items() if p < CLEAR]
    alike = [topic for topic in tested if topic not in differing]
    subject = f"{'So far, the' if batch.running else 'The'} {'windows' if batch.subject else 'series'}"
    if not differing:
        return f"{subject} show no clear difference {joined(alike, 'or')}."
    rest = f" They show no clear difference {joined(alike, 'or')}." if alike else ""
    return f"{subject} differ clearly {joined(differing)}.{rest}"


def _counts(batch: Batch) -> str:
    table = batch.table
    failed = int((table["grade"] == FAILED).sum())
    doubtful, waiting = int((~table["trustworthy"]).sum()) - failed, len(batch.rows) - len(table)
    tested = table["second_factor_p"][table["trustworthy"]].dropna()
    said = [
        len(tested)
        and f"A second time scale shows in {(tested < PROBABLE).sum():,} of {batch.count(len(tested))}.",
        doubtful and f"{batch.count(doubtful)} gave a fit not to rely on, which these figures leave out.",
        failed and f"{batch.count(failed)} could not be fitted: the table says why.",
        waiting and f"{batch.count(waiting)} {'still to come' if batch.running else 'left unfitted'}.",
    ]
    return " ".join(words for words in said if words)


def _caveats(batch: Batch) -> str:
    """What can set the fits apart besides the series themselves."""
    fitted = [row for row in batch.rows if row.get("trustworthy")]
    said = []
    if len(fitted) > 1:
        said.append(
            "Average volatility and the slow swings are not tested: a sample holds only a few slow swings, so "
            "samples of one model can differ in both by more than their intervals suggest."
        )
    if 0 < (measured := sum(bool(row.get("measured")) for row in fitted)) < len(fitted):
        said.append(
            f"Highs and lows, or realized variance, went into {measured:,} of these fits and not into the others, "
            "which alone can set them apart. To leave them out of all, open such a series and turn off the "
            "switch under Data."
        )
    dated = [row for row in fitted if row["first_date"] and not batch.subject]
    years = [[int(row[end][:4]) for row in dated] for end in ("first_date", "last_date")]
    if dated and any(max(ends) - min(ends) > 1 for ends in years):
        said.append(
            "The series cover different years, so a difference may be one of period and not of market."
        )
    return " ".join(said)


def answer_card(batch: Batch) -> Component:
    fitted = batch.table[batch.table["grade"] != FAILED]
    p_values = {measure: _difference(batch, measure) for measure in MAIN_MEASURES}
    title = batch.count(len(batch.rows))
    if batch.years:
        title = f"{batch.subject}: {title} of {batch.years:g} year{'s' * (batch.years != 1)}"
    body: list[Component] = [html.P(_lead(batch, p_values), className="lead")]
    if fitted["trustworthy"].any():
        body.append(html.Dl([_tile(batch, *item) for item in p_values.items()], className="many-tiles"))
    method = METHOD_NAMES.get(next(iter(fitted["method"]), ""))
    whose = [html.Span(f"Method: {method}", className="caption")] if method else []
    return card(
        title,
        [*body, html.P(_counts(batch)), html.P(_caveats(batch), className="caption")],
        whose,
        id="many-answer",
    )


def window_card(batch: Batch) -> Component | None:
    return card("What a window of this length can tell", [sentences(batch.notes)]) if batch.notes else None


def plots(batch: Batch, ordered: pd.DataFrame) -> list[Component]:
    table = batch.table if batch.subject else ordered
    table = table[table["grade"] != FAILED]
    if table.empty:
        return []
    charts = []
    for measure in measures_in(table):
        drawn = (
            through_time(measure, table, batch.overlapping)
            if batch.subject
            else across_series(measure, table)
        )
        charts.append(chart(f"many-{measure.name}", measure.title, drawn))
    height = 220 if batch.subject else 300 if len(table) > MOST_NAMED else max(150, 70 + 20 * len(table))
    caption = (
        f"Each dot is a fit's estimate, and its {'band' if batch.subject else 'bar'} the 95% interval. A hollow dot "
        "is doubtful: its fit is not to be relied on, the data barely constrain it, or it sits at a bound. Click a dot "
        "to open its fit."
    )
    grid = html.Div(charts, className="many-plots", style={"--plot-height": f"{height}px"})
    return [html.P(caption, className="caption"), grid]


def table_cells(batch: Batch, ordered: pd.DataFrame) -> dict[str, Any]:
    """The table as JSON: Dash would take seconds to draw hundreds of rows from components."""
    columns = [["name", "Window" if batch.subject else "Series", ""], ["grade", "Verdict", ""]]
    columns += [[m.name, m.title, m.unit or m.symbol.partition("_")[0]] for m in MAIN_MEASURES]
    cells = [
        [
            [m.number(estimate), m.interval(lower, upper), "vague" if vague else ""]
            for (estimate, lower, upper), vague in zip(
                m.values(ordered).to_numpy(), m.vague(ordered), strict=True
            )
        ]
        for m in MAIN_MEASURES
    ]
    if ordered["second_factor_p"].notna().any():
        columns.append(["second_factor_p", "Two time scales?", ""])
        cells.append([_second_factor(p) for p in ordered["second_factor_p"]])
    rows = [
        _row(batch, str(name), fit, list(numbers))
        for name, fit, *numbers in zip(ordered.index, ordered.to_dict("records"), *cells, strict=True)
    ]
    state = "Waiting…" if batch.running else "Not fitted: the batch was stopped first."
    rows += [
        {"number": number, "name": str(row["name"]), "words": state, "tone": "vague"}
        for number, row in enumerate(batch.rows)
        if "grade" not in row
    ]
    return {"columns": columns, "rows": rows}


def _second_factor(p_value: float) -> list[str]:
    if math.isnan(p_value):
        return ["", "", ""]
    return [
        "Yes" if p_value < CLEAR_FACTOR else "Probably" if p_value < PROBABLE else "No sign",
        shown_p(p_value),
        "",
    ]


def _row(batch: Batch, name: str, fit: dict[Any, Any], numbers: list[list[str]]) -> dict[str, Any]:
    row = {"number": fit["row"], "name": name}
    if fit["grade"] == FAILED:
        return row | {"words": f"Not fitted. {fit['verdict']}", "tone": "problem"}
    words, tone = _GRADES.get(fit["grade"], (fit["grade"], "problem"))
    years = (
        f", {fit['first_date'][:4]}–{fit['last_date'][:4]}" if fit["first_date"] and not batch.subject else ""
    )
    verdict = [
        words,
        "" if fit["trustworthy"] else "do not rely on it",
        tone,
        f"{fit['verdict']} {fit['warnings']}",
    ]
    return row | {"about": f"{fit['returns']:,} returns{years}", "cells": [verdict, *numbers]}
