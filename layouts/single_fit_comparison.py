"""A `Comparison`, which a browser may hold from a release whose backtest fitted each model once."""

from itertools import islice
from typing import Any

from dash import html

from .backtest_tab import cell, p_cell
from .figures.backtest import MOST_MODELS, lead_figure
from .parts import card, chart, message, sentences, table

_OLDER = (
    "This comparison fitted each model once. Press Backtest to walk forward, with more rivals and horizons."
)


def leads(comparison: dict[str, Any]) -> dict[str, Any]:
    """The running leads, in the form that a backtest has them."""
    running = comparison["cumulative_log_score"]
    return {"index": running["index"], "columns": running["leads"]}


def content(comparison: dict[str, Any], subject: str) -> list[Any]:
    models = dict(islice(comparison["table"].items(), MOST_MODELS))

    def score(row: dict[str, Any], column: str, best: Any) -> Any:
        text = cell(row[column], ".4f")
        leads = row[column] == best(other[column] for other in models.values() if other[column] is not None)
        return html.Strong(f"{text} (best)") if leads else text

    scores = [
        [
            name,
            score(row, "log_score", max),
            p_cell(row["log_score_p"]),
            score(row, "qlike", min),
            p_cell(row["qlike_p"]),
        ]
        for name, row in models.items()
    ]
    risk_head, risks = ["Model"], [[name] for name in models]
    for level in (95, 99):
        expected = next(iter(models.values()))[f"expected_{level}"]
        risk_head += [f"Beyond {level}% VaR ({expected:.0f} expected)", "Kupiec p", "Christoffersen p"]
        for cells, row in zip(risks, models.values(), strict=True):
            cells += [
                cell(row[f"exceedances_{level}"], ".0f"),
                p_cell(row[f"kupiec_p_{level}"]),
                p_cell(row[f"christoffersen_p_{level}"]),
            ]
    sizes = (
        f"Fitted on {comparison['train_size']:,} returns, and scored on the next {comparison['test_size']:,}."
    )
    body = [
        message(_OLDER, "empty"),
        sentences(comparison["verdict"]),
        table(
            "Scores", ["Model", "Log score (higher is better)", "p", "QLIKE (lower is better)", "p"], scores
        ),
        html.P(
            f"{sizes} Each p is a Diebold–Mariano test against the two-factor model.", className="caption"
        ),
        table("Value at risk", risk_head, risks),
        html.P(
            "A small Kupiec p means too many or too few losses; a small Christoffersen p, that they come in runs.",
            className="caption",
        ),
    ]
    return [
        card(f"{subject}: out-of-sample scores", body, id="compare-result"),
        chart(
            "lead",
            f"{subject}: the model's running lead",
            lead_figure(leads(comparison), "Lead in log score"),
            "Above zero, it is ahead of that rival.",
        ),
    ]
