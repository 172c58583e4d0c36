"""The Backtest tab: a walk-forward test, as pictures under a plain verdict."""

from collections.abc import Collection
from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.calendars import period_name
from sv_core.data.wording import counted
from sv_core.evaluation.forecasts import (
    LEVELS,
    RISK_TERMS,
    SCORE_TERMS,
    SIGNIFICANCE,
    THIS_MODEL,
    UNCALIBRATED,
)
from sv_core.evaluation.standings import standings_in

from .figures.backtest import MOST_MODELS, breach_figure, horizon_figure, lead_figure, score_name
from .parts import aria, button, card, chart, fold, message, sentences, table
from .units import signed

_MOST_SCORES = 12
_OLDER = (
    "Press Backtest to test the Bayesian fit, which the page forecasts with. This is of the likelihood fit."
)


def invitation(name: str, first: int, count: int, period: str, is_long: bool) -> Component:
    """What a press would do."""
    return message(
        f"Would this model have forecast {name} better than GARCH? Backtest fits it and its rivals to the first "
        f"{counted(first, period)}, then forecasts each of the other {count - first:,} from nothing that came "
        "later. It tests the Bayesian fit with its usual options; the sliders play no part. It takes "
        f"{'a minute or two' if is_long else 'some seconds'}.",
        "empty",
    )


def unused_options(fields: Collection[str]) -> list[Component]:
    """`fields` are those of the form that the page's Bayesian fit reads, and the user has changed."""
    unused = ["the dates that you left out"] * ("leave_out" in fields)
    unused += ["your options for the fit"] * any(field not in ("leave_out", "seed") for field in fields)
    words = (
        f"The backtest ignores {' and '.join(unused)}, so that the model meets its rivals on equal terms. It tests "
        "the usual Bayesian fit to every return, and not the one that the page now forecasts with."
    )
    return [message(words, "caution")] if unused else []


def of_other_menus(menus: str) -> Component:
    return message(
        f"This backtest was {menus}. Press Backtest to use the menus as they are now.", "caution stale"
    )


def too_short(name: str, reason: str) -> Component:
    return message(f"{name} is too short to backtest. {reason}", "caution")


def of_other_data(result: dict[str, Any]) -> Component:
    """Folded and without colour, so that nobody takes it for a verdict on the series in use."""
    whose = str(result.get("series") or "other data")
    words = [str(result[key]) for key in ("headline", "method") if key in result] or result["verdict"]
    body = [
        html.P("The data have changed since. Go back to them to see all of it, or press Backtest for these."),
        fold(f"What it found on {whose}", [sentences(words)]),
    ]
    return card(f"The last backtest was of {whose}", body, id="compare-result")


def cell(value: float | None, style: str) -> str:
    return "–" if value is None else signed(value, style)


def p_cell(value: float | None) -> str:
    return "< 0.001" if value is not None and value < 0.001 else cell(value, ".3f")


def content(backtest: dict[str, Any], subject: str, lead: int | None = None) -> list[Any]:
    """`backtest` is `Backtest.as_dict()` of `subject`. `lead` picks one of its "leads"; a report shows them all."""
    entries = backtest["leads"][:_MOST_SCORES]
    names = [score_name(e["score"], e["horizon"], backtest["periods_per_year"]) for e in entries]
    details = [
        sentences(backtest["verdict"]),
        *_score_table(backtest, entries, names),
        *_risk_tables(backtest),
    ]
    title = f"{subject}: the scores and tests"
    if lead is None:
        leads = [_lead_chart(f"lead-{at}", subject, entry, names[at]) for at, entry in enumerate(entries)]
        rest = [html.Div(leads, className="pair"), card(title, details)]
    else:
        lead = min(lead, len(entries) - 1)
        running = _lead_chart("lead", subject, entries[lead], names[lead])
        running.children.insert(1, _lead_picker(names, lead))
        folded = fold(
            "QLIKE, the log score, Kupiec's test and the Basel light", details, id="compare-details"
        )
        rest = [running, card(title, [folded])]
    period = period_name(backtest["periods_per_year"])
    by_horizon = chart(
        "horizons",
        f"{subject}: the model against each rival",
        horizon_figure(backtest),
        "Each column judges one forecast: the volatility over that span, or the whole distribution of the next "
        "return. A filled mark is a gap too large to be chance. The number is the model's lead, in thousandths of "
        "a score.",
        size="square",
    )
    calibrated = ", calibrated on its own record and" if _is_calibrated(backtest) else ","
    breaches = chart(
        "breaches",
        f"{subject}: returns against the {LEVELS[-1]}% value at risk",
        breach_figure(backtest, LEVELS[-1]),
        f"The line is the model's forecast{calibrated} made one {period} before each return. About 1 return in 100 "
        "should fall below it, and not in clusters.",
        size="square",
    )
    return [_verdict(backtest, subject), html.Div([by_horizon, breaches], className="pair"), *rest]


def _is_calibrated(backtest: dict[str, Any]) -> bool:
    return bool(_rows(backtest, "risk", model=UNCALIBRATED))


def _rows(backtest: dict[str, Any], name: str, **wanted: Any) -> list[dict[str, Any]]:
    rows = backtest[name][: MOST_MODELS * _MOST_SCORES]
    return [row for row in rows if wanted.items() <= row.items()][:MOST_MODELS]


def _tone(backtest: dict[str, Any]) -> str:
    """Green needs a clear lead over most rivals, and no clear failure."""
    risk = _rows(backtest, "risk", level=LEVELS[-1], model=THIS_MODEL)[0]
    standings = standings_in(backtest, MOST_MODELS**2)
    if risk["kupiec_p"] < SIGNIFICANCE or any(standing.worse_than for standing in standings.values()):
        return "caution"
    next_period = standings["qlike", 1]
    return "sound" if 2 * len(next_period.better_than) > next_period.rivals else "empty"


def _verdict(backtest: dict[str, Any], subject: str) -> Component:
    body = [
        message(str(backtest["headline"]), f"{_tone(backtest)} headline"),
        html.P(f"{backtest['method']} {'' if 'estimator' in backtest else _OLDER}", className="caption"),
    ]
    if backtest["caveats"]:
        body.append(sentences(backtest["caveats"]))
    return card(f"Backtest of {subject}", body, id="compare-result")


def _lead_picker(names: list[str], chosen: int) -> Component:
    buttons = [
        button(
            name,
            "showLead",
            str(place),
            id=f"compare-lead-{place}",
            **aria(pressed=str(place == chosen).lower()),
        )
        for place, name in enumerate(names)
    ]
    return html.Div(
        buttons, className="switches single lead-picker", role="group", **aria(label="Score shown")
    )


def _lead_chart(identifier: str, subject: str, entry: dict[str, Any], name: str) -> Any:
    judged = f"the volatility over {name}" if entry["score"] == "qlike" else "the whole distribution"
    return chart(
        identifier,
        f"{subject}: the model's running lead on {judged}",
        lead_figure(entry, "Lead in score, summed"),
        "Above zero, it is ahead of that rival. A steady climb is a dependable lead, and a step is one event. A "
        "line that leaves the top is a rival left far behind.",
        size="square",
    )


def _score_table(backtest: dict[str, Any], entries: list[dict[str, Any]], names: list[str]) -> list[Any]:
    standings = standings_in(backtest, MOST_MODELS**2)
    models: dict[str, list[Any]] = {}
    for entry in entries:
        standing = standings[entry["score"], entry["horizon"]]
        marks = dict.fromkeys(standing.better_than, "▲ ") | dict.fromkeys(standing.worse_than, "▼ ")
        for row in _rows(backtest, "scores", score=entry["score"], horizon=entry["horizon"]):
            text = marks.get(row["model"], "") + cell(row["mean"], ".4f")
            models.setdefault(str(row["model"]), []).append(text)
    head = [
        f"QLIKE, {name}" if e["score"] == "qlike" else "Log score"
        for e, name in zip(entries, names, strict=True)
    ]
    note = (
        f"{SCORE_TERMS} As in the chart, ▲ marks a rival that the two-factor model clearly beat, and ▼ one that "
        "clearly beat it: by Diebold and Mariano's test at 5%, allowing for how few separate spans there are."
    )
    return [
        table("Scores", ["Model", *head], [[name, *cells] for name, cells in models.items()]),
        html.P(note, className="caption"),
    ]


def _risk_tables(backtest: dict[str, Any]) -> list[Any]:
    tables: list[Any] = []
    for level in reversed(LEVELS):
        rows = _rows(backtest, "risk", level=level)
        head = [
            f"{level}% value at risk",
            f"Breaches ({rows[0]['expected']:,.1f} expected)",
            *("Kupiec p", "Christoffersen p", "Loss ÷ expected shortfall", "Shortfall p", "Traffic light"),
        ]
        cells = [
            [
                str(row["model"]),
                cell(row["exceedances"], ",.0f"),
                *(p_cell(row[name]) for name in ("kupiec_p", "christoffersen_p")),
                cell(row["shortfall_ratio"], ".2f"),
                p_cell(row["shortfall_p"]),
                str(row["zone"]),
            ]
            for row in rows
        ]
        tables.append(table(head[0], head, cells))
    note = " Only the first row is calibrated, so the second is the one to set against the rivals."
    return [*tables, html.P(RISK_TERMS + note * _is_calibrated(backtest), className="caption")]
