"""The answers that show the fit in force: on the first screen, and in full below it."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import sv_core as sv
from sv_core.errors import ParameterError, SVError
from sv_core.estimation.answer import POSTERIOR
from sv_core.estimation.estimators import ESTIMATORS
from sv_core.estimation.reading.comparison import fit_label
from sv_core.estimation.reading.verdict import TRUSTED
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.catalogue import TABLE_1
from sv_core.model.params import Params

from ..layouts import fit_card
from ..layouts.estimates import awaits_bootstrap, estimates_in_full, estimates_table, others_to_set_beside
from ..layouts.findings_card import findings
from ..layouts.outlook import forecast_line
from ..layouts.parts import with_subscripts
from ..layouts.posterior_card import priors_and_posteriors
from ..layouts.verdict_line import verdict_line
from ..service import turns
from ..service.inputs import mapping
from ..service.limits import MAX_FITS
from .question import Answer, Question, Request


@dataclass(frozen=True)
class FitTable:
    """From `table` in assets/fit/table.js."""

    columns: dict[str, FitResult]
    """By key: the fit in force, and those that are set beside it."""
    others: dict[str, FitResult]
    """Every other fit to the same returns."""
    is_paper: bool = False
    truth: Params | None = None

    @classmethod
    def from_page(cls, request: Request) -> Self:
        saved, truth = mapping("fits", request.get("fits") or {}), request.get("truth")
        if not 0 < len(saved) <= MAX_FITS + 2:  # with one that is under way, and the forecasts' own
            raise ParameterError("There is no fit to show. Press Fit first.")
        keys = sorted(saved, key=lambda key: key != request.get("inForce"))
        first, *rest = [(key, fit_from_dict(saved[key])) for key in keys]
        beside = [(key, fit) for key, fit in rest if key in request.get("beside", ())]
        return cls(
            dict([first, *beside]),
            dict(rest),
            bool(request.get("is_paper")),
            Params.from_dict(truth) if truth else None,
        )

    @property
    def fits(self) -> list[FitResult]:
        return list(self.columns.values())

    @property
    def posterior(self) -> FitResult | None:
        return next((fit for fit in self.fits if fit.draws is not None), None)


def settings() -> dict[str, Any]:
    """What the scripts need to know of the estimators."""
    return {
        "methods": {
            name: {
                "leastReturns": each.least_returns,
                "matchesCurves": each.matches_curves,
                "usesFilter": each.uses_filter,
                "hasProfile": each.has_profile,
                "noun": each.noun,
                "readsPower": "power" in each.options,
            }
            for name, each in ESTIMATORS.items()
        },
        "most": MAX_FITS,
        "trustedGrades": TRUSTED,
        "posterior": {"method": POSTERIOR.name},
    }


def estimates(question: Question) -> Answer:
    request = question.request
    shown, pending = FitTable.from_page(request), bool(request.get("pending"))
    fit, measures = shown.fits[0], None if request.get("measures") is None else str(request["measures"])[:40]
    # A lesson on the paper's own method sets the whole of its table beside ours.
    as_printed = shown.is_paper and bool(request.get("inLesson")) and fit.options.method == "paper"
    table = estimates_table(shown.columns, shown.is_paper, shown.truth, pending, as_printed)
    others = others_to_set_beside(fit, shown.others, list(shown.columns), bool(request.get("lacksOneFactor")))
    figure, caption = fit_card.matrix(fit, pending)
    props = {
        "fit-verdict.children": verdict_line(fit, pending, str(request.get("stale") or ""), measures),
        "fit-table.children": [table, others],
        "paper-correlation.children": fit_card.papers_matrix() if as_printed else None,
        "graph-correlation.figure": figure,
        "fit-findings.children": None if awaits_bootstrap(fit, pending) else findings(fit),
    }
    return Answer(props, {"caption": caption})


def details(question: Question) -> Answer:
    shown = FitTable.from_page(question.request)
    fit, name = shown.fits[0], shown.fits[0].data.name
    return Answer(
        {
            "fit-chosen.children": with_subscripts(", ".join(filter(None, [name, fit_label(fit)]))),
            "fit-others.children": estimates_in_full(shown.fits, shown.is_paper, shown.truth),
            "posterior-series.children": name,
            "posterior-card.hidden": shown.posterior is None,
        }
    )


def posterior(question: Question) -> Answer:
    """Asked only while it is unfolded, since its charts take longer to draw than all the rest."""
    shown = FitTable.from_page(question.request)
    fit = shown.posterior
    return Answer(
        {"posterior-content.children": fit and priors_and_posteriors(fit, fit is not shown.fits[0])}
    )


def outlook(question: Question) -> Answer:
    from sv_core.forecasting.summary import summarise_volatility

    def compute() -> Answer:
        fit = question.forecast
        try:
            summary = summarise_volatility(fit, question.series) if fit and fit.trustworthy else None
        except SVError:  # the Forecast room says why
            summary = None
        return Answer({"forecast-line.children": forecast_line(summary)})

    return question.context.remember(["outlook", question.request], compute, turns.slow_tabs)


def load_kernels(_: Question) -> Answer:
    """The simulator's, which a drag may need at any step. The page asks once it is drawn."""
    _load_simulator()
    return Answer()


@cache
def _load_simulator() -> None:
    sv.typical_curves(TABLE_1, 60, 10, samples=19)
