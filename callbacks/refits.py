"""What the two cards of refits share: the fit that they start from, and whether their result still holds."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import sv_core as sv
from sv_core.errors import ParameterError
from sv_core.estimation.reading.comparison import fit_label
from sv_core.exploration.refits import FIT
from sv_core.exploration.robustness import FORMAT, Robustness
from sv_core.export.saved_fit import fit_from_dict
from sv_core.progress import Progress, part_of

from ..layouts import refit_cards
from ..layouts.parts import card, message
from ..service.inputs import mapping
from ..service.series import Series
from ..service.tasks import form_options
from .question import Question

JOB_READS = ("series", "selection", "inForce", "form")


def page_fit(order: Any) -> sv.FitResult | None:
    return fit_from_dict(order["inForce"]) if order.get("inForce") else None


def starting_fit(
    fit: sv.FitResult | None, form: Any, series: Series, progress: Progress, refits: int, **changes: Any
) -> tuple[sv.FitResult, Progress]:
    """The fit in force, or else the one that Fit would make; and the rest of the progress bar, for so many refits."""
    options = (fit.options if fit else form_options(form, series)).as_dict()
    if fit and options == options | changes and (series.measures or not fit.measured):
        return fit, progress
    options |= changes | {"periods_per_year": series.periods_per_year}
    made = sv.fit(
        series, progress=part_of(progress, (0, refits + 1), "Fitting the whole series first"), **options
    )
    return made, lambda fraction, step: progress((1 + fraction * refits) / (refits + 1), step)


def as_result(checked: Robustness, order: Any, holds_for: Sequence[sv.FitResult | None]) -> dict[str, Any]:
    """`holds_for` has the fits, beside the one that was refitted, under which the result is not stale."""
    fit, name = checked.fits[FIT], mapping("series", order.get("selection")).get("name")
    return checked.as_dict() | {
        "subject": f"{name}; the fit is {fit_label(fit)}",
        "holds_for": [_signature(each.params) for each in (fit, *holds_for) if each],
    }


def _signature(p: sv.Params) -> list[float]:
    return [p.y_inf, p.z_inf, p.tau_y, p.tau_z, p.rho_xy, p.nu]


def _why_stale(question: Question, result: dict[str, Any]) -> str:
    if question.stale:
        return refit_cards.OTHER_DATA
    now = [_signature(question.estimate.params)] if question.estimate else []
    return refit_cards.OTHER_FIT if now and not np.isclose(result["holds_for"], now).all(1).any() else ""


def shown(key: str, question: Question, offer: Any = None) -> list[Any]:
    """The result of the card's job, if it has one."""
    if (result := question.result) is None:
        return []
    try:
        if result["format"] != FORMAT:
            raise ValueError
        return refit_cards.comparison(key, result, _why_stale(question, result), offer)
    except ParameterError:
        raise
    except (LookupError, TypeError, ValueError, ArithmeticError):
        return [message("The stored refits cannot be read. Run them again.", "caution stale")]


def section(key: str, title: str, question: Question) -> list[Any]:
    """For the report, which holds nothing stale."""
    parts = shown(key, question)
    return [card(title, parts)] if parts and "stale" not in parts[0].className else []
