"""Figures on a phone and on a projector."""

import copy

import numpy as np
import pandas as pd
import pytest
from dash import html

from svdash.layouts.figures.screen import Screen, suited
from svdash.layouts.figures.series import price_figure
from svdash.layouts.figures.style import DATA, axis, figure, line
from svdash.layouts.parts import chart


def a_figure():
    corner = {"x": 1, "y": 1, "yanchor": "top"}
    return figure([line("a", [1, 2], [3, 4], DATA, 2)], axis("x"), axis("y"), legend=corner)


@pytest.mark.parametrize("as_json", [False, True])
def test_a_projector_enlarges_type_and_lines_wherever_the_figure_is(as_json):
    drawn = a_figure()
    before, card = copy.deepcopy(drawn), html.Div(chart("a", "A", drawn))
    node = suited([card.to_plotly_json() if as_json else card], Screen(scale=1.5))[0]
    large = node["props"]["children"]["props"]["children"][1]["props"]["children"]["props"]["figure"]
    assert (large["layout"]["font"]["size"], large["data"][0]["line"]["width"]) == (21, 3)
    assert large["data"][0]["y"] == [3, 4]
    assert drawn == before


def test_a_phone_has_the_legend_above_the_plot():
    legend = suited(a_figure(), Screen(narrow=True))["layout"]["legend"]
    assert (legend["y"], legend["yanchor"], legend["orientation"]) == (1, "bottom", "h")


@pytest.mark.parametrize(("decades", "step"), [(0, None), (0.3, None), (1.2, "D2"), (3, 1), (12, 3)])
def test_a_log_price_axis_has_few_labels(decades, step):
    returns = pd.Series([0, np.log(10) * decades])
    assert price_figure(returns, DATA)["layout"]["yaxis"]["dtick"] == step
