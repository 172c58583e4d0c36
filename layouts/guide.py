"""The two pages before the lessons: three ideas in words and pictures, and the whole model."""

from typing import Any

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from sv_core.model.catalogue import TABLE_1
from sv_core.model.params import DAYS_PER_YEAR

from .figures import guide
from .figures.style import Figure
from .lesson_card import course_head, formulas
from .lessons import Lessons
from .parts import GRAPH_CONFIG, aria, button, symbol, table
from .units import signed

PAPER_ADDRESS = "https://arxiv.org/abs/1206.0026"
PAPER_TITLE = "“Stochastic volatility with heterogeneous time scales”"


def paper_link() -> Component:
    return html.A(PAPER_TITLE, href=PAPER_ADDRESS, target="_blank", rel="noreferrer")


def _page(key: str, lessons: Lessons, children: list[Any]) -> Component:
    return html.Section(
        [course_head(key, lessons), html.Div(children, className="stack", key=key)],
        className="card lesson guide",
    )


def _idea(name: str, title: str, figure: Figure, text: str) -> Component:
    graph = dcc.Graph(
        id=f"graph-start-{name}",
        figure=figure,
        config=GRAPH_CONFIG | {"staticPlot": True},
        responsive=True,
        className="graph",
    )
    picture = html.Div(graph, className="frame", role="img", **aria(label=f"Chart: {title}"))
    return html.Div([html.H3(title), html.P(text), picture], className="first-idea")


def start_page(returns: pd.Series, lessons: Lessons) -> Component:
    """`returns` are the paper's sample."""
    crisis, after = returns["2006":"2010"], guide.volatility_after_a_month(returns)
    calm, storm = (
        100 * part.std() * DAYS_PER_YEAR**0.5 for part in (returns["2006"], returns["2008-10":"2008-11"])
    )
    ideas = [
        _idea(
            "return",
            "A return is a change in price",
            guide.return_figure(returns["2008-10"]),
            "Each bar is one day of the S&P 500 in October 2008. Whether tomorrow's points up or down is "
            "close to a coin toss.",
        ),
        _idea(
            "volatility",
            "Volatility is their typical size",
            guide.volatility_figure(crisis),
            f"It comes in spells: {calm:.0f}% a year in 2006, and {storm:.0f}% in the autumn of 2008. So the "
            "size of tomorrow's return can be forecast.",
        ),
        _idea(
            "leverage",
            "Leverage: falls raise volatility",
            guide.leverage_figure(after),
            f"In 1970–2010, a month's fall of over 5% was followed by a volatility of {after.iloc[0]:.0f}%, and "
            f"a rise of over 5% by only {after.iloc[-1]:.0f}%.",
        ),
    ]
    charts: list[Any] = [
        html.Strong("The two main charts measure this at each lag,"),
        " which is the number of days between two returns. The ",
        html.Em("leverage"),
        " is below zero where a fall is followed by larger returns. The ",
        html.Em("autocorrelation"),
        " is above zero for as long as a large return is followed by more of them. The first mostly fades in weeks "
        "and the second in months or years, so the model gives the volatility a fast part and a slow one.",
    ]
    onward = [
        button("Try the first lesson", "lesson", next(iter(lessons)), className="primary"),
        button("See the model", "lesson", "model"),
    ]
    return _page(
        "start",
        lessons,
        [html.Div(ideas, className="first-ideas"), html.P(charts), html.Div(onward, className="row")],
    )


_EQUATIONS = (
    ("", "The log price X takes random steps. Their size is the volatility σ, a sum of two factors.",
     (r"dX=\sigma\,dW^X", r"\sigma=Y+Z")),
    ("fast", "The fast factor is pulled back to its level, and shaken in proportion to its size.",
     (r"dY=-\frac{Y-y_\infty}{\tau_Y}\,dt+\sigma_Y\,Y\,dW^Y",)),
    ("slow", "The slow factor does the same, on a longer clock.",
     (r"dZ=-\frac{Z-z_\infty}{\tau_Z}\,dt+\sigma_Z\,Z\,dW^Z",)),
    ("", "The tail exponent sets how hard both are shaken: the lower it is, the wilder the volatility.",
     (r"\sigma_Y^2=\frac{2}{\tau_Y(\nu-1)}", r"\sigma_Z^2=\frac{2}{\tau_Z(\nu-1)}")),
    ("", "The shocks to the price and to the fast factor are correlated.",
     (r"dW^X\,dW^Y=\rho_{XY}\,dt",)),
)  # fmt: skip
_MEANINGS = {
    "tau_y": "Years for a fast burst to fade to 37%",
    "tau_z": "The same for a slow swing",
    "nu": "Moments of this order and above are infinite",
    "rho_xy": "Below 0, a fall raises the volatility",
    "y_inf": "The mean of Y: 0.1 is 10% a year",
    "z_inf": "The mean of Z: 0 leaves one factor",
}


def model_page(lessons: Lessons) -> Component:
    lines = [
        html.Div(
            [html.P(words), formulas(equations)],
            className=f"model-line {tone}",
        )
        for tone, words, equations in _EQUATIONS
    ]
    rows = [[symbol(name), meaning, signed(getattr(TABLE_1, name))] for name, meaning in _MEANINGS.items()]
    notes = [
        table("The six parameters", ["Slider", "Meaning", "In the paper"], rows),
        html.P(
            "Time is in years of 250 trading days, and each W is a Brownian motion. A return is the change in X "
            "plus a drift μ. On the served page, the Advanced sliders add further correlations and one-day jumps.",
            className="caption",
        ),
        html.P(["The paper: Danilo Delpini and Giacomo Bormetti, ", paper_link(), "."]),
    ]
    columns = [html.Div(lines, className="stack"), html.Div(notes, className="stack")]
    return _page("model", lessons, [html.Div(columns, className="whole-model")])
