"""The background jobs, and the display of their results."""

from typing import Any

from dash import Dash, Input, Output, State

from sv_core.errors import ParameterError
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.params import Params

from ..layouts import compare_tab, fit_card
from ..layouts.parts import message
from ..layouts.toolbar import FORM_BOXES
from ..service.inputs import mapping
from ..service.tasks import compare_job, fit_job
from .wiring import Answer, Request, answer, forward

_POLL_MILLISECONDS = 250
_MOST_FITS = 5
"""One for each method and formula."""


def register(app: Dash) -> None:
    for name, task in (("fit", fit_job), ("compare", compare_job)):
        app.callback(
            Output(f"{name}-outcome", "data"),
            Input(f"{name}-trigger", "data"),
            State(f"{name}-order", "data"),
            background=True,
            interval=_POLL_MILLISECONDS,
            progress=[Output(f"{name}-progress", "data")],
            running=[(Output(f"{name}-running", "data"), True, False)],
            cancel=Input(f"{name}-cancel", "n_clicks"),
            prevent_initial_call=True,
        )(task)
        # One by one: Dash would hold back a callback that also listens to the outcome until the job ends.
        for source in ("progress.data", "outcome.data", "running.data", "cancel.n_clicks"):
            forward(app, "jobEvent", [f"{name}-{source}"])
    forward(app, "optionChanged", [f"option-{field}.value" for field in FORM_BOXES])
    targets = [f"fit-{part}.children" for part in ("verdict", "table", "correlation", "others")]
    answer(app, "fit", [*targets, "fit-actions.hidden"], _show_fit)
    answer(app, "compare", ["compare-content.children"], _show_comparison)


def fit_sections(request: Request) -> list[Any]:
    """The verdict, the table, the correlations and the other methods, for the last of the request's fits."""
    fits = request.get("fits")
    if not isinstance(fits, list) or not 0 < len(fits) <= _MOST_FITS:
        raise ParameterError("There is no fit to show. Press Fit first.")
    results = [fit_from_dict(saved) for saved in fits]
    result, truth = results[-1], request.get("truth")
    return [
        fit_card.verdict(result, bool(request.get("stale"))),
        fit_card.parameter_table(
            result, bool(request.get("is_paper")), Params.from_dict(truth) if truth else None
        ),
        fit_card.correlation_chart(result),
        fit_card.side_by_side(results),
    ]


def _show_fit(request: Request) -> Answer:
    if not request.get("fits"):
        return Answer([message(fit_card.EMPTY, "empty"), None, None, None, True])
    return Answer([*fit_sections(request), False])


def _show_comparison(request: Request) -> Answer:
    if not request.get("comparison"):
        return Answer([message(compare_tab.EMPTY, "empty")])
    return Answer(
        [compare_tab.content(mapping("comparison", request["comparison"]), bool(request.get("stale")))]
    )
