"""The Fit button's job, and the cards that show its results."""

from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Self

from dash import Dash

import sv_core as sv
from sv_core.checks import whole_number
from sv_core.errors import ParameterError
from sv_core.estimation.answer import POSTERIOR, best_first, rank
from sv_core.estimation.estimators import ESTIMATORS
from sv_core.estimation.reading.verdict import HEADLINES, TRUSTED
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.catalogue import TABLE_1
from sv_core.model.params import Params

from ..layouts import fit_card
from ..layouts.curves_tab import MISSED
from ..layouts.findings_card import findings
from ..layouts.fit_form import FORM_BOXES
from ..layouts.fit_outline import MEASURED
from ..layouts.parts import message
from ..layouts.posterior_card import priors_and_posteriors
from ..layouts.static import static
from ..service.series import Series
from ..service.tasks import fit_job
from .context import Context
from .scene import series_view, typical_of
from .wiring import Answer, Request, answer, background_job, forward

if TYPE_CHECKING:
    from sv_core.forecasting.conclusion import Conclusion

_MOST_FITS = 12
"""More than there are kinds of fit to one series."""
_PARTS = ("verdict", "table", "correlation", "others", "series", "chosen")
_TARGETS = (
    *(f"fit-{part}.children" for part in _PARTS),
    *("posterior-series.children", "fit-actions.hidden", "posterior-card.hidden"),
)


@dataclass(frozen=True)
class Fits:
    """The fits to one series."""

    ranked: list[FitResult]
    """The best first."""
    chosen: FitResult
    """The one by the method that the user last chose."""
    stale: bool = False
    is_paper: bool = False
    truth: Params | None = None
    measures: str | None = None
    """What is in use beside the closes, where that is known."""

    @classmethod
    def from_page(cls, request: Request) -> Self:
        """From `display` in assets/fits.js."""
        saved, truth, measures = request.get("fits"), request.get("truth"), _measures(request)
        if not isinstance(saved, list) or not 0 < len(saved) <= _MOST_FITS:
            raise ParameterError("There is no fit to show. Press Fit first.")
        fits = [fit_from_dict(fit) for fit in saved]
        return cls(
            best_first(fits, None if measures is None else bool(measures)),
            fits[whole_number("A fit's place", request.get("chosen", -1), -1, len(fits) - 1)],
            bool(request.get("stale")),
            bool(request.get("is_paper")),
            Params.from_dict(truth) if truth else None,
            measures,
        )

    @property
    def best(self) -> FitResult:
        return self.ranked[0]

    @property
    def posterior(self) -> FitResult | None:
        return next((fit for fit in self.ranked if fit.draws is not None), None)

    @property
    def correlated(self) -> FitResult:
        """Whose correlations stand beside the table. A posterior's have a place of their own, if need be."""
        return next((fit for fit in (self.chosen, *self.ranked) if fit.draws is None), self.chosen)

    def table_parts(self) -> list[Any]:
        """The table; and beside it the correlations, and how the fits compare."""
        return [
            fit_card.estimates(self.ranked, self.is_paper, self.truth),
            [fit_card.correlation_chart(self.correlated), fit_card.comparison(self.ranked)],
        ]

    def posterior_parts(self) -> list[Any]:
        return (
            priors_and_posteriors(self.posterior, self.posterior is not self.correlated)
            if self.posterior
            else []
        )


def conclusion_of(context: Context, series: Series, fit: FitResult) -> "Conclusion":
    """Its misses are judged by the very bands that the charts draw."""
    from sv_core.forecasting.conclusion import conclude

    def typical(last_lag: int, power: int) -> Any:
        return typical_of(context, fit.params, series, series_view(series, last_lag, power=power))

    return conclude(fit, series, typical)


def register(app: Dash, context: Context) -> None:
    background_job(app, "fit", fit_job)
    forward(app, "optionChanged", [f"{box}.value" for box in FORM_BOXES])
    answer(app, "findings", ["fit-findings.children"], partial(_show_findings, context))
    answer(app, "kernels", [], lambda request: _load_kernels())
    answer(app, "fit", list(_TARGETS), _show_table)
    answer(app, "posterior", ["posterior-content.children"], _show_posterior)


def settings() -> dict[str, Any]:
    """What assets/fits.js needs to keep fits, and to look up which is the best."""
    return {
        "distinguishedBy": {"method": None, "formula": None, "power": 2},
        "measuredDetail": MEASURED,
        "ranks": {
            method: {grade: [rank(method, grade, suits) for suits in (False, True)] for grade in HEADLINES}
            for method in ESTIMATORS
        },
        "trustedGrades": TRUSTED,
        "followPower": [name for name, each in ESTIMATORS.items() if "power" in each.options],
        "posterior": {
            "method": POSTERIOR.name,
            "options": POSTERIOR.options,
            "leastReturns": POSTERIOR.least_returns,
        },
    }


def _measures(request: Request) -> str | None:
    return None if request.get("measures") is None else str(request["measures"])[:40]


@cache
def _load_kernels() -> Answer:
    """Those that the findings need in this process. Asked for while a fit runs, so that the two waits overlap."""
    from sv_core.forecasting.summary import summarise_volatility

    sv.typical_curves(TABLE_1, 60, 10, samples=19)
    summarise_volatility(TABLE_1, sv.simulate(TABLE_1, 60)["return"])
    return Answer()


def _show_findings(context: Context, request: Request) -> Answer:
    """The page asks first without the series, which is answered at once, and then with it for the outlook."""
    if not request.get("fit"):
        return Answer([None])
    fit, reply = fit_from_dict(request["fit"]), {"mark": request.get("mark")}
    if not request.get("selection"):
        return Answer([static(findings(fit, None, _measures(request)))], reply)

    def whole() -> Answer:
        conclusion = conclusion_of(context, context.series(request["selection"]), fit)
        misses = [{"curve": miss.curve, "power": miss.power, "text": MISSED} for miss in conclusion.misses]
        return Answer([static(findings(fit, conclusion, _measures(request)))], reply | {"misses": misses})

    return context.remember(["findings", request | {"id": None, "screen": None}], whole)


def _show_table(request: Request) -> Answer:
    if not request.get("fits"):
        return Answer([message(fit_card.EMPTY, "empty"), *[None] * len(_PARTS), True, True])
    fits = Fits.from_page(request)
    # The top of the page speaks of the data in use alone, so the findings on other data come here.
    stale, old_findings = (
        (fit_card.staleness(fits.chosen), findings(fits.best, None, unfolded=True))
        if fits.stale
        else (None, None)
    )
    name, chosen = fits.chosen.data.name, f"{fits.chosen.estimator.title}:"
    shown = [stale, *fits.table_parts(), old_findings, name, chosen, name, False, not fits.posterior]
    return Answer([*map(static, shown)])


def _show_posterior(request: Request) -> Answer:
    """Asked only while it is unfolded, since its charts take longer to draw than all the rest."""
    return Answer([static(Fits.from_page(request).posterior_parts()) if request.get("fits") else None])
