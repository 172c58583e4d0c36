"""A fit as HTML, for a notebook."""

from html import escape
from typing import TYPE_CHECKING

from ...model.quantities import QUANTITIES, with_shown_units

if TYPE_CHECKING:
    from ..result import FitResult


def fit_html(result: "FitResult") -> str:
    """The verdict and the findings first, then the table. All text is escaped."""

    def points(sentences: list[str]) -> str:
        return (
            f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"
            if sentences
            else ""
        )

    labels = {
        name: f"{QUANTITIES[name].symbol}, {QUANTITIES[name].title.lower()}" for name in result.table.index
    }
    table = (
        with_shown_units(result.table).rename(index=labels).to_html(float_format="{:.3g}".format, border=0)
    )
    title = escape(result.data.with_dates(result.data.name or "A fit"))
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{title}.</strong> {escape(result.verdict)}</p>'
        f"{points(result.warnings)}<p><strong>What the fit says</strong></p>{points(result.findings)}{table}"
        f"<p><small>{escape(result.method_in_words)} {escape(result.errors_in_words)}</small></p></div>"
    )
