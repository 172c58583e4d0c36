"""The Compare tab: this model against the usual GARCH models, out of sample."""

from itertools import islice
from typing import Any

from dash import html

from .figures.volatility import lead_figure
from .parts import card, chart, message, sentences, table
from .units import signed

EMPTY = (
    "Does this model forecast better than GARCH on these data? Compare fits it by likelihood to the first part "
    "of the series, along with four GARCH models and the one-factor model, and scores them all on the rest. "
    "The sliders play no part."
)
STALE = "The data have changed since this comparison. Press Compare again."
_MOST_MODELS = 20
"""The comparison comes back from the browser, so its size is not to be trusted."""


def _cell(value: float | None, style: str) -> str:
    return "–" if value is None else signed(value, style)


def _p(value: float | None) -> str:
    return "< 0.001" if value is not None and value < 0.001 else _cell(value, ".3f")


def content(comparison: dict[str, Any], stale: bool) -> list[Any]:
    models = dict(islice(comparison["table"].items(), _MOST_MODELS))

    def score(row: dict[str, Any], column: str, best: Any) -> Any:
        text = _cell(row[column], ".4f")
        leads = row[column] == best(other[column] for other in models.values() if other[column] is not None)
        return html.Strong(f"{text} (best)") if leads else text

    scores = [
        [
            name,
            score(row, "log_score", max),
            _p(row["log_score_p"]),
            score(row, "qlike", min),
            _p(row["qlike_p"]),
        ]
        for name, row in models.items()
    ]
    risk_head, risks = ["Model"], [[name] for name in models]
    for level in (95, 99):
        expected = next(iter(models.values()))[f"expected_{level}"]
        risk_head += [f"Beyond {level}% VaR ({expected:.0f} expected)", "Kupiec p", "Christoffersen p"]
        for cells, row in zip(risks, models.values(), strict=True):
            cells += [
                _cell(row[f"exceedances_{level}"], ".0f"),
                _p(row[f"kupiec_p_{level}"]),
                _p(row[f"christoffersen_p_{level}"]),
            ]
    sizes = (
        f"Fitted on {comparison['train_size']:,} returns, and scored on the next {comparison['test_size']:,}."
    )
    body = [
        *([message(STALE, "caution stale")] if stale else []),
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
        card("Out-of-sample scores", body, id="compare-result"),
        chart(
            "lead",
            "The two-factor model's running lead",
            lead_figure(comparison["cumulative_log_score"]),
            "Above zero, it is ahead of that rival.",
        ),
    ]
