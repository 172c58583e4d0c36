"""One self-contained HTML file with a fit's verdict, table and charts."""

import json
from html import escape
from pathlib import Path
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from plotly.offline import get_plotlyjs

from sv_core.estimation.result import FitResult

from .figures.thinning import thin_charts
from .parts import GRAPH_CONFIG, card, sentences

ASSETS = Path(__file__).parents[1] / "assets"
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"


def _markup(node: Any, figures: dict[str, Any]) -> str:
    """Components as HTML, with text escaped. Graphs go into `figures`, and of buttons only a term's word stays."""
    if isinstance(node, list | tuple):
        return "".join(_markup(child, figures) for child in node)
    if not isinstance(node, Component):
        return "" if node is None else escape(str(node))
    props = node.to_plotly_json()["props"]
    if isinstance(node, dcc.Graph):
        figures[props["id"]] = props["figure"]
        return f'<div id="{props["id"]}" class="graph"></div>'
    if isinstance(node, html.Button):
        return _markup(props["children"], figures) if props.get("className") == "term" else ""
    tag = type(node).__name__.lower()
    if tag == "details":  # a printed page cannot be unfolded
        return f"<details open>{_markup(props.get('children'), figures)}</details>"
    style = escape(";".join(f"{name}:{value}" for name, value in props.get("style", {}).items()))
    attributes = f'class="{escape(props.get("className", ""))}"' + f' style="{style}"' * bool(style)
    return f"<{tag} {attributes}>{_markup(props.get('children'), figures)}</{tag}>"


def style_sheets() -> str:
    return "".join(sheet.read_text(encoding="utf-8") for sheet in sorted(ASSETS.rglob("*.css")))


def standalone_page(result: FitResult, notes: list[str], sections: list[Any]) -> str:
    data = result.data
    title = f"Two-factor stochastic volatility: {data.name or 'a fit'}"
    sample = data.with_dates(f"{data.count:,} returns")
    origin = [f"{sample}.", *notes, f"SHA-256 of the returns: {data.fingerprint}."]
    credit = (
        f"Made with svdash {result.version}. The model is from Danilo Delpini and Giacomo Bormetti, "
        "“Stochastic volatility with heterogeneous time scales”."
    )
    figures: dict[str, Any] = {}
    body = _markup(
        [html.H1(title), *thin_charts(sections), card("The data", [sentences(origin)]), html.Footer(credit)],
        figures,
    )
    charts = json.dumps([figures, GRAPH_CONFIG]).replace("<", "\\u003c")
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title><style>{style_sheets()}</style></head>
<body><main class="report stack">{body}</main>
<script>{get_plotlyjs()}</script>
<script>
const [figures, config] = {charts};
for (const [id, figure] of Object.entries(figures)) Plotly.newPlot(id, figure.data, figure.layout, config);
</script></body></html>
"""
