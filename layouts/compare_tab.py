"""The Compare tab: a walk-forward backtest, as pictures under a plain verdict."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.calendars import period_name
from sv_core.evaluation.forecasts import CONFIDENCE_SET_SIZE, LEVELS, SIGNIFICANCE, THIS_MODEL

from .figures.backtest import MOST_MODELS, breach_figure, horizon_figure, lead_figure, score_name
from .parts import aria, button, card, chart, message, sentences, table
from .units import signed

EMPTY = (
    "Would this model have forecast these data better than GARCH? Backtest fits it and its rivals to the first "
    "part of the series, then walks forward: it forecasts from each day, using nothing that came later, and "
    "refits as it goes. It takes some seconds. The sliders play no part."
)
STALE = "The data have changed since this comparison. Press Backtest again."
_MOST_SCORES = 12


def cell(value: float | None, style: str) -> str:
    return "–" if value is None else signed(value, style)


def p_cell(value: float | None) -> str:
    return "< 0.001" if value is not None and value < 0.001 else cell(value, ".3f")


def content(backtest: dict[str, Any], lead: int | None = None) -> list[Any]:
    """`backtest` is `Backtest.as_dict()`. `lead` picks one of its "leads"; a report shows them all."""
    entries = backtest["leads"][:_MOST_SCORES]
    names = [score_name(e["score"], e["horizon"], backtest["periods_per_year"]) for e in entries]
    details = [
        sentences(backtest["verdict"]),
        *_score_table(backtest, entries, names),
        *_risk_tables(backtest),
    ]
    if lead is None:
        leads = [_lead_chart(f"lead-{place}", entry, names[place]) for place, entry in enumerate(entries)]
        rest = [html.Div(leads, className="pair"), card("The scores and tests", details)]
    else:
        lead = min(lead, len(entries) - 1)
        running = _lead_chart("lead", entries[lead], names[lead])
        running.children.insert(1, _lead_picker(names, lead))
        rest = [running, card("The scores and tests", details, id="compare-details")]
    period = period_name(backtest["periods_per_year"])
    by_horizon = chart(
        "horizons",
        "Against each rival, by horizon",
        horizon_figure(backtest),
        "The two-factor model's mean lead, in thousandths: in QLIKE, which judges the variance, and in log score, "
        "which judges the whole distribution. Each p tests one rival alone; the verdict allows for "
        "there being many.",
        size="square",
    )
    breaches = chart(
        "breaches",
        f"Returns against the {LEVELS[-1]}% value at risk",
        breach_figure(backtest, LEVELS[-1]),
        f"The line is the two-factor model's, calibrated on its own record and set one {period} before each "
        f"return. About {100 - LEVELS[-1]} return in 100 should fall below it, and not in clusters.",
        size="square",
    )
    return [_verdict(backtest), html.Div([breaches, by_horizon], className="pair"), *rest]


def _rows(backtest: dict[str, Any], name: str, **wanted: Any) -> list[dict[str, Any]]:
    rows = backtest[name][: MOST_MODELS * _MOST_SCORES]
    return [row for row in rows if wanted.items() <= row.items()][:MOST_MODELS]


def _verdict(backtest: dict[str, Any]) -> Component:
    risk = _rows(backtest, "risk", level=LEVELS[-1], model=THIS_MODEL)[0]
    standings = {entry["standing"] for entry in backtest["leads"][:_MOST_SCORES]}
    tone = "sound" if standings == {"first"} else "empty"
    if "beaten" in standings or risk["kupiec_p"] < SIGNIFICANCE:
        tone = "caution"
    count = f"{risk['exceedances']:,}, against {risk['expected']:,.1f} expected"
    shortfall = "No breaches"
    if risk["shortfall_ratio"] is not None:
        shortfall = f"{risk['shortfall_ratio']:.2f} times the expected shortfall"
    if risk["shortfall_p"] is not None and risk["shortfall_p"] < SIGNIFICANCE:
        shortfall += ": too deep"
    readings = {
        f"Breaches of the {LEVELS[-1]}% value at risk": count,
        "Mean loss at a breach": shortfall,
        "Basel traffic light, at the end": str(risk["zone"]).capitalize(),
    }
    body = [
        message(str(backtest["headline"]), f"{tone} headline"),
        html.Dl([html.Div([html.Dt(k), html.Dd(v)]) for k, v in readings.items()], className="facts"),
        html.P(str(backtest["method"]), className="caption"),
    ]
    if backtest["caveats"]:
        body.append(message(sentences(backtest["caveats"]), "caution"))
    return card("Walking forward", body, id="compare-result")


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


def _lead_chart(identifier: str, entry: dict[str, Any], name: str) -> Any:
    by_variance = entry["score"] == "qlike"
    return chart(
        identifier,
        f"The two-factor model's running lead: {f'the variance over {name}' if by_variance else 'the log score'}",
        lead_figure(entry, f"Cumulative lead in {'QLIKE' if by_variance else 'log score'}"),
        "Above zero, it is ahead of that rival. A steady climb is a dependable lead, and a step is one event. A "
        "line that leaves the top is a rival left far behind.",
        size="square",
    )


def _score_table(backtest: dict[str, Any], entries: list[dict[str, Any]], names: list[str]) -> list[Any]:
    models: dict[str, list[Any]] = {}
    for entry in entries:
        rows = _rows(backtest, "scores", score=entry["score"], horizon=entry["horizon"])
        best = (min if entry["score"] == "qlike" else max)(row["mean"] for row in rows)
        for row in rows:
            text = ("★ " if row["confidence_p"] >= CONFIDENCE_SET_SIZE else "") + cell(row["mean"], ".4f")
            models.setdefault(str(row["model"]), []).append(
                html.Strong(text) if row["mean"] == best else text
            )
    head = [
        f"QLIKE, {name}" if e["score"] == "qlike" else name for e, name in zip(entries, names, strict=True)
    ]
    return [
        table("Scores", ["Model", *head], [[name, *cells] for name, cells in models.items()]),
        html.P(
            "A lower QLIKE and a higher log score are better, and the best is in bold. ★ marks the 90% model "
            "confidence set: the models that cannot be told from the best.",
            className="caption",
        ),
    ]


def _risk_tables(backtest: dict[str, Any]) -> list[Any]:
    tables: list[Any] = []
    for level in reversed(LEVELS):
        rows = _rows(backtest, "risk", level=level)
        head = [
            f"{level}% value at risk",
            f"Breaches ({rows[0]['expected']:,.0f} expected)",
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
    note = (
        "A small Kupiec p means too many or too few breaches; a small Christoffersen p, that they come in runs; a "
        "small shortfall p, that they are deeper than forecast. The traffic light counts the last 250 periods. "
        "Only the first row is calibrated on its own record, so the second is the one to set against the rivals."
    )
    return [*tables, html.P(note, className="caption")]
