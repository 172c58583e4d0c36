"""What "Others follow" asks: each slider's profile, the exact refit when the hand stops, and the allowed range."""

from dataclasses import asdict, dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from sv_core.checks import number, one_of
from sv_core.data.intake import observe_without
from sv_core.estimation.options import FIT_OPTIONS
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_from_dict

from ..layouts.figures.style import plain
from ..layouts.scales import MAIN, Scale
from ..service import turns
from ..service.inputs import mapping
from ..service.limits import PARAMETER_LIMITS
from ..service.series import Series
from ..service.store import content_key
from ..service.tasks import Report, ordered_series
from .question import Answer, Question, Request

if TYPE_CHECKING:
    from sv_core.estimation.moments.held import HeldFits, MomentFit

_SLIDER_POINTS = {True: 7, False: 61}
"""By whether the fit has a profile, whose own grid is dense where it matters."""
_CHI_SQUARE_95 = 3.84


def _locks(request: Request) -> dict[str, float]:
    """Of the sliders, and the box for μ."""
    option = FIT_OPTIONS["fixed"]
    return dict(option.checked(option.from_form(mapping("locks", request.get("locks")))))


@dataclass(frozen=True)
class _Subject:
    """A fit with its series. Equal requests share one, and so its sample's curves and its first stage."""

    key: str
    saved: Any = field(compare=False)
    series: Series = field(compare=False)

    @staticmethod
    def of(question: Question) -> "_Subject":
        saved = question.request.get("fit")
        return _shared(
            _Subject(content_key([question.request.get("selection"), saved]), saved, question.series)
        )

    @cached_property
    def fit(self) -> FitResult:
        return fit_from_dict(self.saved)

    @cached_property
    def moment_fit(self) -> "MomentFit":
        from sv_core.estimation.moments.held import MomentFit

        return MomentFit.of(self.fit, observe_without(self.series, self.fit.options.leave_out))


@lru_cache(maxsize=16)
def _shared(subject: _Subject) -> _Subject:
    return subject


def _refitted(held: "HeldFits", values: Any) -> list[dict[str, Any]]:
    return [
        {name: getattr(row.params, name) for name in MAIN}
        | {"rise": held.rise(row), "atBounds": row.at_bounds, "converged": row.converged}
        for row in held.along(values)
    ]


def profiles(question: Question) -> Answer:
    """By slider: the six parameters and the rise at each of its values. The scripts interpolate during a drag."""
    from sv_core.estimation.moments.held import HeldFits
    from sv_core.exploration.correlated import Correlated

    subject, locks = _Subject.of(question), _locks(question.request)
    fit = subject.fit
    fitted = subject.moment_fit if fit.estimator.has_profile else None

    def along(name: str) -> dict[str, Any]:
        grid = np.union1d(Scale(name).grid(_SLIDER_POINTS[bool(fitted)]), getattr(fit.params, name))
        more: dict[str, Any]
        if fitted:
            held = HeldFits(fitted, name, locks)
            beyond = grid[(grid > held.grid[-1]) | ((grid < held.grid[0]) & (name != "nu"))]
            rows, more = _refitted(held, np.union1d(beyond, held.grid)), {"bounds": held.bounds}
        else:
            moving = Correlated(fit, name, locks)
            rows = [values | {"rise": rise} for values, rise in map(moving.at, grid)]
            ends = moving.allowed
            more = {"allowed": ends and [{"value": end, "limit": _CHI_SQUARE_95} for end in ends]}
        return {key: plain([float(row[key]) for row in rows]) for key in (*MAIN, "rise")} | more

    def remembered(name: str) -> dict[str, Any]:
        """A fit's table plays no part in a refit, so its estimate and its final form share their profiles."""
        others = {other: value for other, value in locks.items() if other != name}
        key = [
            "profile",
            question.request.get("selection"),
            fit.params.as_dict(),
            fit.options.as_dict(),
            name,
            others,
        ]
        return question.context.remember(key, lambda: along(name), turns.slow_tabs) if fitted else along(name)

    return Answer(reply={"profiles": {name: remembered(name) for name in MAIN}})


def refit(question: Question) -> Answer:
    from sv_core.estimation.moments.held import HeldFits
    from sv_core.exploration.correlated import Correlated

    request, subject = question.request, _Subject.of(question)
    fit, name = subject.fit, one_of("The slider", request.get("name"), MAIN)
    value = number(name, request.get("value"), *PARAMETER_LIMITS[name])
    if not fit.estimator.has_profile:
        values, rise = Correlated(fit, name, _locks(request)).at(value)
        return Answer(reply={"row": values | {"rise": rise}})
    with turns.slow_tabs:
        held = HeldFits(subject.moment_fit, name, _locks(request))
        return Answer(reply={"row": _refitted(held, [value])[0]})


def allowed_job(report: Report, order: Any) -> list[dict[str, float]]:
    """Both ends of the range that the data allow one parameter of a GMM fit."""
    from sv_core.estimation.moments.held import HeldFits
    from sv_core.exploration.allowed_range import AllowedRange

    subject = _Subject("", mapping("job", order).get("fit"), ordered_series(order))
    held = HeldFits(subject.moment_fit, one_of("The slider", order.get("name"), MAIN), _locks(order))
    allowed = AllowedRange(held, lambda: report({"message": "Simulating"}))
    return [asdict(allowed.end(side)) for side in (-1, 1)]
