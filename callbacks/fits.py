"""The Fit button's job, and the card that shows its results."""

from typing import Any

from dash import Dash

from sv_core.errors import ParameterError
from sv_core.estimation.options import BEST_FIRST
from sv_core.estimation.result import FitResult
from sv_core.estimation.verdict import TRUSTED
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.params import Params

from ..layouts import fit_card
from ..layouts.fit_form import FORM_BOXES
from ..layouts.parts import message
from ..layouts.sliders import DEFAULTS
from ..service.limits import PARAMETER_LIMITS
from ..service.tasks import fit_job
from .wiring import Answer, Request, answer, background_job, forward

_MOST_FITS = 5
"""One for each method and formula."""


def register(app: Dash) -> None:
    background_job(app, "fit", fit_job)
    forward(app, "optionChanged", [f"{box}.value" for box in FORM_BOXES])
    targets = [f"fit-{part}.children" for part in ("verdict", "table", "correlation", "others")]
    answer(app, "fit", [*targets, "fit-actions.hidden"], _show_fit)


def settings() -> dict[str, Any]:
    """The rules by which assets/fits.js keeps and ranks fits."""
    return {
        "distinguishedBy": ["method", "formula"],
        "bestFirst": BEST_FIRST,
        "trustedGrades": TRUSTED,
    }


def _on_sliders(result: FitResult) -> dict[str, Any]:
    """What "Move sliders to the fit" sets."""
    fitted = {name: value for name, value in result.params.as_dict().items() if name in DEFAULTS}
    params = {
        name: min(max(value, PARAMETER_LIMITS[name][0]), PARAMETER_LIMITS[name][1])
        for name, value in fitted.items()
        if value is not None
    }
    # The sliders draw the exact leverage, so only this overlay lands on a fit of the published one.
    return {"params": params, "overlays": ["published"] if result.options.formula == "published" else []}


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
    sections = fit_sections(request)
    return Answer([*sections, False], {"onSliders": _on_sliders(fit_from_dict(request["fits"][-1]))})
