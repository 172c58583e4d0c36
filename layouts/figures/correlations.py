"""The correlation matrix of a fit's errors, and what each of its cells means."""

from typing import Any

from sv_core.estimation.result import FitResult
from sv_core.model.quantities import QUANTITIES

from ..units import signed
from .style import Figure, axis, figure, symbol

_STRONG, _WEAK = 0.7, 0.3


def meaning(fit: FitResult, row: str, column: str) -> str:
    one, other = QUANTITIES[row].symbol, QUANTITIES[column].symbol
    value = float(fit.correlation[column][row])
    if row == column:
        return f"This is {one} with itself. Click a cell off the diagonal."
    opening = f"{one} and {other}, {signed(round(value, 2) + 0.0, '+.2f')}:"
    if abs(value) <= fit.correlation_noise or abs(value) < 0.005:
        return f"{opening} this cannot be told from zero, so an error in one says nothing of the other."
    strength = (
        "The data can hardly tell them apart"
        if abs(value) >= _STRONG
        else "The link is weak"
        if abs(value) < _WEAK
        else "One partly makes up for the other"
    )
    side = "high" if value > 0 else "low"
    return f"{opening} where {one} comes out too high, {other} tends to be too {side}. {strength}."


def correlation_figure(fit: FitResult, blank: bool = False) -> Figure:
    """A held parameter's row and column stay empty. A grey layer covers what cannot be told from zero."""
    names = [str(name) for name in fit.correlation.index]
    values, varies = fit.correlation.to_dict(), fit.table["std_error"].to_dict()

    def cells(content: Any, only_grey: bool | None = None) -> list[list[Any]]:
        def cell(row: str, column: str) -> Any:
            is_grey = blank or abs(values[row][column]) < fit.correlation_noise
            return (
                content(row, column)
                if varies[row] and varies[column] and only_grey in (None, is_grey)
                else None
            )

        return [[cell(row, column) for column in names] for row in names]

    def texts(only_grey: bool) -> list[list[str]]:
        rows = cells(lambda row, column: signed(round(values[row][column], 2) + 0.0, ".2f"), only_grey)
        return [["" if blank else text or "" for text in row] for row in rows]

    labels = [symbol(name) for name in names]
    shared = {
        "type": "heatmap",
        "x": labels,
        "y": labels,
        "zmin": -1,
        "zmax": 1,
        "xgap": 2,
        "ygap": 2,
        "showscale": False,
    }
    shared |= {"texttemplate": "%{text}", "hoverinfo": "none", "hoverongaps": False}
    heat = shared | {
        "z": cells(lambda row, column: round(values[row][column], 4)),
        "text": texts(False),
        "customdata": cells(lambda row, column: meaning(fit, row, column)),
        "colorscale": [
            [0, "#a6420f"],
            [0.42, "#fbdcc6"],
            [0.5, "#f6f4f1"],
            [0.58, "#c9e0f8"],
            [1, "#1c5a9e"],
        ],
        "textfont": {"size": 12},
    }
    grey = shared | {
        "name": "Not told from zero",
        "z": cells(lambda row, column: 0, True),
        "text": texts(True),
        "hoverinfo": "skip",
        "colorscale": [[0, "#e9ebee"], [1, "#e9ebee"]],
        "textfont": {"size": 12, "color": "#7c8693"},
    }
    bare = {
        "showgrid": False,
        "ticks": "",
        "fixedrange": True,
        "tickfont": {"size": 14},
        "dtick": 1,
    }
    x, y = axis("", side="top", automargin=False) | bare, axis("", autorange="reversed") | bare
    return figure(
        [grey] if blank else [heat, grey], x, y, showlegend=False, margin={"l": 36, "r": 2, "t": 22, "b": 2}
    )
