"""The Many tab's answer: words first, then the table, which assets/many/table.js draws, and the plots."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.data.wording import counted, joined, listed
from sv_core.estimation.differences import CLEAR, difference_p
from sv_core.estimation.estimators import ESTIMATORS, Estimator
from sv_core.estimation.reading.verdict import HEADLINES
from sv_core.estimation.reading.windows import window_words
from sv_core.export.fit_table import FAILED, FREEABLE, Row, table_of
from sv_core.model.params import DAYS_PER_YEAR
from sv_core.phrases import shown_p

from .figures.many import MOST_NAMED, across_series, through_time
from .many_measures import MAIN_MEASURES, TOO_SHORT, Measure, measures_in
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
        """The finished rows, each with its number in the column `row`. Earlier releases' rows lack the other two."""
        done = {number: row for number, row in enumerate(self.rows) if "grade" in row}
        return table_of(self.rows).assign(
            row=list(done),
            options=[str(row.get("options", "")) for row in done.values()],
            days_a_year=[float(row.get("days_a_year", DAYS_PER_YEAR)) for row in done.values()],
        )

    @property
    def estimators(self) -> list[Estimator]:
        return [ESTIMATORS[name] for name in self.table["method"].unique() if name in ESTIMATORS]

    @property
    def testable(self) -> bool:
        """The test's false alarms are known only for posterior intervals. The others tend to be too narrow."""
        return all(estimator.has_draws for estimator in self.estimators)

    @property
    def overlapping(self) -> bool:
        return bool(self.years and self.step and self.step < self.years)

    @cached_property
    def notes(self) -> list[str]:
        return window_words(self.table, self.years, self.step) if self.years else []

    @property
    def names(self) -> str:
        return self.subject or listed([row["name"] for row in self.rows], str, most=4)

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


def _years(first: str, last: str = "") -> str:
    """Of two ISO dates. Within one year it takes the months to tell windows apart."""
    return (
        f"{first[:7]} to {last[:7]}"
        if first[:5] == last[:5]
        else f"{first.split('-')[0]}–{last.split('-')[0]}"
    )


def _tile(batch: Batch, measure: Measure, p_value: float | None) -> Component:
    values = measure.values(batch.table)["estimate"][~measure.vague(batch.table)].dropna().sort_values()
    if values.empty:
        is_short = all(measure.untold(batch.table[batch.table["trustworthy"]]))
        said = [html.Em(TOO_SHORT if is_short else "Unclear"), html.Small("in every fit")]
        return html.Div([html.Dt(measure.title), html.Dd(said)])
    ends = values.iloc[[0, -1]]
    unit = "" if measure.unit.startswith("%") else measure.unit
    headline = " to ".join(dict.fromkeys(map(measure.number, ends))) + f" {unit}"
    names = [_years(*name.split(" to ")) if batch.subject else name for name in ends.index]
    lines = [html.Small(f"{end}: {name}") for end, name in zip(measure.ends, names, strict=True)]
    lines = lines if len(values) > 1 else [html.Small(f"Only: {names[0]}")]
    if unclear := len(batch.table) - len(values):
        lines.append(html.Small(f"Without {unclear} unclear"))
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
        return (
            ""
            if batch.running
            else f"A comparison needs at least two {wanted}, long enough for firm estimates."
        )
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
    answers = [
        row["second_factor_found"] for row in batch.rows if row.get("trustworthy") and "second_factor" in row
    ]
    found = [bool(answer) for answer in answers if answer is not None]
    untold = f", and {len(answers) - len(found):,} cannot tell" if len(found) < len(answers) else ""
    said = [
        len(found) and f"A second time scale shows in {sum(found):,} of {batch.count(len(answers))}{untold}.",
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
            "which alone can set them apart. To leave them out of all, open each such series and turn off the "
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
    title = f"{batch.count(len(batch.rows))}: {batch.names}"
    if batch.years:
        title = f"{batch.subject}: {batch.count(len(batch.rows))} of {batch.years:g} year{'s' * (batch.years != 1)}"
    body: list[Component] = [html.P(_lead(batch, p_values), className="lead")]
    if fitted["trustworthy"].any():
        body.append(html.Dl([_tile(batch, *item) for item in p_values.items()], className="many-tiles"))
    whose = [html.Span(f"Method: {estimator.title}", className="caption") for estimator in batch.estimators]
    return card(
        title,
        [*body, html.P(_counts(batch)), html.P(_caveats(batch), className="caption")],
        whose,
        id="many-answer",
    )


def window_card(batch: Batch) -> Component | None:
    title = f"{batch.subject}: what a window of this length can tell"
    return card(title, [sentences(batch.notes)]) if batch.notes else None


def plots(batch: Batch, ordered: pd.DataFrame) -> list[Component]:
    table = batch.table if batch.subject else ordered
    table = table[table["grade"] != FAILED]
    if table.empty:
        return []
    charts, whose = [], batch.subject or (batch.names if len(table) > MOST_NAMED else None)
    for measure in measures_in(table):
        drawn = (
            through_time(measure, table, batch.overlapping)
            if batch.subject
            else across_series(measure, table)
        )
        charts.append(chart(f"many-{measure.name}", measure.title, drawn, whose))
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
    measures = [m for m in measures_in(ordered) if m in MAIN_MEASURES or m.name in FREEABLE]
    columns += [[m.name, m.title, m.unit or m.symbol.partition("_")[0]] for m in measures]
    cells = [
        [[*words, "vague" * vague] for words, vague in zip(m.words(ordered), m.vague(ordered), strict=True)]
        for m in measures
    ]
    if any("second_factor" in row or row.get("second_factor_p") is not None for row in batch.rows):
        columns.append(["second_factor_p", "Two time scales?", ""])
        cells.append([_second_factor(batch.rows[number]) for number in ordered["row"]])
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
    return {"title": f"The fits of {batch.names}", "columns": columns, "rows": rows}


def _second_factor(row: Row) -> list[str]:
    if "second_factor" in row:
        is_open = row["second_factor_found"] is None
        return [str(row["second_factor"]), str(row["second_factor_detail"]), "vague" * is_open]
    p_value = row.get("second_factor_p")  # all that an earlier release kept
    return ["", "" if p_value is None else f"{shown_p(p_value)} against one", ""]


def _row(batch: Batch, name: str, fit: dict[Any, Any], numbers: list[list[str]]) -> dict[str, Any]:
    row = {"number": fit["row"], "name": name}
    if fit["grade"] == FAILED:
        return row | {"words": f"Not fitted. {fit['verdict']}", "tone": "problem"}
    words, tone = _GRADES.get(fit["grade"], (fit["grade"], "problem"))
    years = (
        f", {_years(fit['first_date'], fit['last_date'])}" if fit["first_date"] and not batch.subject else ""
    )
    verdict = [
        words,
        "" if fit["trustworthy"] else "do not rely on it",
        tone,
        f"{fit['verdict']} {fit['warnings']}",
    ]
    about = f"{fit['returns']:,} returns{years}, {fit['options']}".removesuffix(", ")
    return row | {"about": about, "cells": [verdict, *numbers]}
