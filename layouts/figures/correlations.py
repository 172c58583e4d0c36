"""The correlation matrix of a fit's errors, and what each of its cells means."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import pandas as pd

from sv_core.estimation.result import FitResult
from sv_core.model.quantities import QUANTITIES

from ..units import signed
from .style import Figure, axis, figure, symbol

_STRONG, _WEAK = 0.7, 0.3
_COLOURS = [[0, "#a6420f"], [0.42, "#fbdcc6"], [0.5, "#f6f4f1"], [0.58, "#c9e0f8"], [1, "#1c5a9e"]]


def _rounded(value: float, form: str) -> str:
    return signed(round(value, 2) + 0.0, form)  # the sum turns −0 into 0


@dataclass(frozen=True)
class Matrix:
    values: pd.DataFrame
    held: frozenset[str] = frozenset()
    noise: float = 0
    """The size under which a correlation cannot be told from zero."""

    @classmethod
    def of(cls, fit: FitResult) -> Self:
        held = frozenset(str(name) for name, error in fit.table["std_error"].items() if not error)
        return cls(fit.correlation, held, fit.correlation_noise)


def meaning(matrix: Matrix, row: str, column: str) -> str:
    one, other = QUANTITIES[row].symbol, QUANTITIES[column].symbol
    value = float(matrix.values[column][row])
    if row == column:
        return f"This is {one} with itself. Click a cell off the diagonal."
    opening = f"{one} and {other}, {_rounded(value, '+.2f')}:"
    if abs(value) <= matrix.noise or abs(value) < 0.005:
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


def correlation_figure(matrix: Matrix, blank: bool = False) -> Figure:
    """A held parameter's row and column stay empty. A grey layer covers what cannot be told from zero."""
    names, values = [str(name) for name in matrix.values.index], matrix.values.to_dict()

    def cells(content: Callable[[str, str], Any]) -> list[list[Any]]:
        return [[None if matrix.held & {a, b} else content(a, b) for b in names] for a in names]

    def is_grey(a: str, b: str) -> bool:
        return blank or abs(values[a][b]) < matrix.noise

    def texts(grey: bool) -> list[list[str]]:
        rows = cells(lambda a, b: not blank and is_grey(a, b) == grey and _rounded(values[a][b], ".2f"))
        return [[text or "" for text in row] for row in rows]

    labels = [symbol(name) for name in names]
    shared = {"type": "heatmap", "x": labels, "y": labels, "zmin": -1, "zmax": 1, "xgap": 2, "ygap": 2}
    shared |= {"showscale": False, "texttemplate": "%{text}", "hoverinfo": "none", "hoverongaps": False}
    heat = shared | {
        "z": cells(lambda a, b: round(values[a][b], 4)),
        "text": texts(False),
        "customdata": cells(partial(meaning, matrix)),
        "colorscale": _COLOURS,
        "textfont": {"size": 12},
    }
    grey = shared | {
        "name": "Not told from zero",
        "z": cells(lambda a, b: 0 if is_grey(a, b) else None),
        "text": texts(True),
        "hoverinfo": "skip",
        "colorscale": [[0, "#e9ebee"], [1, "#e9ebee"]],
        "textfont": {"size": 12, "color": "#7c8693"},
    }
    bare = {"showgrid": False, "ticks": "", "fixedrange": True, "tickfont": {"size": 14}, "dtick": 1}
    x, y = axis("", side="top", automargin=False) | bare, axis("", autorange="reversed") | bare
    margin = {"l": 36, "r": 2, "t": 22, "b": 2}
    return figure([grey] if blank else [heat, grey], x, y, showlegend=False, margin=margin)
