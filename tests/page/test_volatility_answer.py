"""The Volatility and Simulator tabs answer, draft and download for every kind of series and fit."""

import json

import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

import sv_core as sv
from sv_core.export.saved_fit import fit_to_dict
from sv_core.model.catalogue import TABLE_1
from svdash.callbacks.context import Context
from svdash.callbacks.question import Question
from svdash.callbacks.tabs import TABS
from svdash.layouts.figures.thinning import thin_charts
from svdash.layouts.sliders import DEFAULTS, slider_values
from svdash.service.series import Series

pytestmark = pytest.mark.filterwarnings("ignore::sv_core.SVWarning")


def series(count, frequency="B", per_year=250):
    returns = sv.simulate(TABLE_1, count, periods_per_year=per_year)["return"]
    index = pd.date_range("2001", periods=count, freq=frequency) if frequency else pd.RangeIndex(1, count + 1)
    return Series(returns.set_axis(index), "<b>Acme</b>", per_year)


def everything(data, request):
    """As text, all that both tabs show and give."""
    texts = []
    for tab in (TABS["volatility"], TABS["simulator"]):
        question = Question(
            Context(data), {"selection": {}, "params": DEFAULTS, "volatility-source": ["sliders"]} | request
        )
        answer = tab.answer(question)
        texts += [
            to_json_plotly(thin_charts(list(answer.props.values()) if hasattr(answer, "props") else answer))
        ]
        texts += [
            to_json_plotly(tab.draft(question).parts),
            *(file.write(question) for file in tab.downloads),
        ]
    text = " ".join(json.dumps(json.loads(t), ensure_ascii=False) if t[0] == "[" else t for t in texts)
    assert "nan%" not in text
    assert "inf%" not in text
    assert "<b>Acme</b>" in text
    return text


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (series(10), "next day's"),
        (series(80, "W-FRI", 52), "next week's"),
        (series(80, "ME", 12), "next month's"),
        (series(80, None), "Risk after a return of −5%"),
    ],
    ids=["ten days", "weekly", "monthly", "undated"],
)
def test_a_what_if_on_any_calendar(data, words):
    assert words in everything(data, {"what-if": "−5", "volatility-history": "smoothed"})


@pytest.mark.parametrize(
    "changes", [{"z_inf": 0}, {"nu": 2.1, "tau_y": 0.004, "rho_xy": -1}, {"y_inf": 1, "shock_dof": 2.5}]
)
def test_the_ends_of_the_sliders(changes):
    assert "follow the sliders" in everything(
        series(300), {"params": DEFAULTS | changes, "simulate-days": "1"}
    )


def test_a_what_if_far_outside_the_model_is_flagged_as_imagined():
    assert "In this what-if: " in everything(series(300), {"what-if": "-90"})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "options", "words"),
    [
        (60, {"method": "bayes", "free": ("nu_z", "rho_xz")}, "carry the uncertainty of the parameters"),
        (
            200,
            {"method": "bayes", "leave_out": [("2001-03-01", "2001-03-20")]},
            "without 2001-03-01 to 2001-03-20",
        ),
        (600, {"bootstrap": 0}, "take the parameters as known"),
    ],
)
def test_a_move_from_any_fit(count, options, words):
    fit = sv.fit(data := series(count), **options)
    moved = slider_values(fit.params) | {"tau_y": 1.01 * fit.params.tau_y}
    assert words in everything(data, {"fit": fit_to_dict(fit), "params": moved, "what-if": "3"})
