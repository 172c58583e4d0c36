"""The parameter panel."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sv_core.model.catalogue import TABLE_1
from sv_core.model.params import Params
from sv_core.model.quantities import QUANTITIES

from ..service.limits import PARAMETER_LIMITS
from .controls import Switches
from .parts import aria, box, button, explanation, field, fold, job_button, job_status, symbol
from .scales import ADVANCED, MAIN, Scale

DEFAULTS: dict[str, float | None] = {
    **{name: getattr(TABLE_1, name) for name in MAIN + ADVANCED},
    **dict.fromkeys(("y0", "z0", "elapsed")),
}

PRESETS: dict[str, tuple[str, dict[str, float]]] = {
    "one_factor": ("One factor", {"y_inf": 0.147, "z_inf": 0}),
    "thin_tails": ("Thin tails", {"nu": 12}),
    "no_leverage": ("No leverage", {"rho_xy": 0}),
    "long_memory": ("Long memory", {"y_inf": 0.065, "z_inf": 0.08, "tau_z": 2.5}),
}
"""Each changes only the parameters that it names."""

_FOLLOWS = {"nu_z": "nu"}
"""While its box is empty, a parameter on the left takes the value of that on the right."""
_WHEN_EMPTY = {"nu_z": "as ν", "shock_dof": "normal"}

FOLLOW = Switches("follow", "Refit during a drag", {"on": "Others follow"})
_FOLLOWING = (
    "A slider alone shows what its parameter does. With this on, it shows what the data allow: the others are refitted "
    "to make up for it, unless they are locked, and its track fades as the fit worsens. It runs Fit "
    "first if need be. The allowed range, in pink, tests each value by simulation. The table's interval "
    "comes from the spread of refits, so its ends differ somewhat."
)

_TONES = {"tau_y": "fast", "y_inf": "fast", "tau_z": "slow", "z_inf": "slow", "nu_z": "slow"}
_START_LABELS = {"y0": "Y starts at", "z0": "Z starts at", "elapsed": "Years since"}


def _slider(name: str) -> Component:
    quantity, scale, default = QUANTITIES[name], Scale(name), DEFAULTS[name]
    low, high = scale.ends
    value = DEFAULTS[_FOLLOWS.get(name, name)] if default is None else default
    paper = high if value is None else scale.position(value)
    label = html.Label(
        [symbol(name), " ", quantity.title],
        htmlFor=f"value-{name}",
        id=f"label-{name}",
        disable_n_clicks=True,
    )
    slider = dcc.Slider(
        id=f"slider-{name}",
        min=low,
        max=high,
        step=scale.step,
        value=paper,
        marks=None,
        updatemode="drag",
        allow_direct_input=False,
    )
    marks = [
        html.Span(className="fit-mark", hidden=True),
        html.Span(className="paper-mark", title="The paper's value"),
    ]
    track = html.Div(
        [slider, *marks], className="slider-track", style={"--paper": (paper - low) / (high - low)}
    )
    hold = f"Lock the {quantity.title.lower()}, so that fits hold it"
    locks = [
        button(
            "",
            "lock",
            name,
            id=f"lock-{name}",
            className="lock",
            title=hold,
            **aria(label=hold, pressed="false"),
        )
    ] * (name in MAIN)
    typed = box(f"value-{name}", "" if default is None else f"{default:g}", _WHEN_EMPTY.get(name, ""))
    return html.Div(
        [
            html.Div([label, typed], className="slider-head"),
            html.Div([track, *locks], className="slider-body"),
            html.Div(
                [
                    html.Span([html.Span(id=f"held-{name}", className="held"), html.Span(quantity.effect)]),
                    html.Span(id=f"unit-{name}", className="unit", disable_n_clicks=True),
                ],
                className="slider-foot",
            ),
        ],
        className=f"slider {_TONES.get(name, '')}",
    )


def slider_panel() -> Component:
    start = [field(label, box(f"value-{name}", placeholder="–")) for name, label in _START_LABELS.items()]
    advanced = [
        *map(_slider, ADVANCED),
        html.Div(start, className="row"),
        html.P(
            "Leave these empty to start in the model's long-run state. These play no part in a fit.",
            className="caption",
        ),
    ]
    presets = [button(label, "preset", name) for name, (label, _) in PRESETS.items()]
    return html.Aside(
        [
            html.Div(
                [
                    html.H2("Parameters"),
                    button("", "toFit", id="to-fit", hidden=True, className="quiet"),
                    button("Reset", "reset", id="reset", className="quiet"),
                    button("Fold", "dock", id="dock", className="quiet", **aria(expanded="true")),
                ],
                className="card-head",
            ),
            html.Div(
                [
                    html.Span("▲ published", title="Delpini and Bormetti's estimate"),
                    html.Span(id="baseline-name"),
                ],
                id="baseline",
            ),
            html.Div(id="parameter-problem", role="alert", className="message problem"),
            *map(_slider, MAIN),
            html.Div([FOLLOW.component(), explanation("Others follow", _FOLLOWING)], id="following"),
            html.Div(
                [
                    html.P(id="shortfall", role="status"),
                    job_status("allowed", job_button("allowed", "Test again", "testAgain")),
                ],
                id="readout",
            ),
            fold("Presets", [html.Div(presets, className="row")], id="presets"),
            fold("Advanced", advanced, id="advanced"),
            html.P(id="data-name"),
        ],
        className="sliders",
        **aria(label="Parameters"),
    )


def slider_values(p: Params) -> dict[str, float]:
    """The parameters that have a box, each within the limits of its box."""
    given = {name: value for name, value in p.as_dict().items() if name in DEFAULTS and value is not None}
    return {
        name: min(max(value, PARAMETER_LIMITS[name][0]), PARAMETER_LIMITS[name][1])
        for name, value in given.items()
    }


def slider_settings() -> dict[str, Any]:
    """What the browser needs to move between positions and values."""
    return {
        name: {
            "ends": Scale(name).ends,
            "logFrom": QUANTITIES[name].log_from,
            "unit": QUANTITIES[name].shown_unit,
            "inPercent": QUANTITIES[name].dimension == "volatility",
            "symbol": QUANTITIES[name].symbol,
            "whenEmpty": _WHEN_EMPTY.get(name, ""),
            "follows": _FOLLOWS.get(name),
            # Near a bound above 0, it is the digits of the distance from it that matter.
            "digits": 5 if QUANTITIES[name].log_from else 3,
        }
        for name in MAIN + ADVANCED
    }
