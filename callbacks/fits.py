"""The Fit button's job, and the cards that show its results."""

from dataclasses import dataclass
from typing import Any, Self

from dash import Dash, html

from sv_core.checks import whole_number
from sv_core.errors import ParameterError
from sv_core.estimation.options import BEST_FIRST
from sv_core.estimation.reading.verdict import TRUSTED
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.params import Params

from ..layouts import findings_card, fit_card
from ..layouts.fit_form import FORM_BOXES
from ..layouts.fit_outline import MEASURED
from ..layouts.parts import message
from ..layouts.posterior_card import priors_and_posteriors
from ..layouts.static import static
from ..service.tasks import fit_job
from .wiring import Answer, Request, answer, background_job, forward

_MOST_FITS = 12
"""More than there are kinds of fit to one series."""
_TARGETS = (
    *(f"fit-{part}.children" for part in ("findings", "verdict", "table", "correlation", "others")),
    *("fit-actions.hidden", "posterior-content.children", "posterior-card.hidden"),
)


@dataclass(frozen=True)
class Fits:
    """The fits to one series, and the parts that they play."""

    all: list[FitResult]
    chosen: FitResult
    """The one by the method that the user last chose."""
    best: FitResult
    posterior: FitResult | None
    stale: bool = False
    is_paper: bool = False
    truth: Params | None = None
    measures: str | None = None
    """What is in use beside the closes, where that is known."""

    @classmethod
    def from_page(cls, request: Request) -> Self:
        """From `display` in assets/fits.js, which names each part by its place in the list."""
        saved, truth = request.get("fits"), request.get("truth")
        if not isinstance(saved, list) or not 0 < len(saved) <= _MOST_FITS:
            raise ParameterError("There is no fit to show. Press Fit first.")
        fits = [fit_from_dict(fit) for fit in saved]

        def part(name: str) -> FitResult:
            return fits[whole_number("A fit's place", request.get(name, -1), -1, len(fits) - 1)]

        posterior = part("posterior")
        return cls(
            fits,
            part("chosen"),
            part("best"),
            None if posterior.draws is None else posterior,
            bool(request.get("stale")),
            bool(request.get("is_paper")),
            Params.from_dict(truth) if truth else None,
            None if request.get("measures") is None else str(request["measures"])[:40],
        )

    def findings(self, unfolded: bool = False) -> Any:
        pair = [self.chosen, self.best] if self.chosen is not self.best else self.all
        return findings_card.findings(self.best, pair, unfolded, self.measures)

    def chosen_parts(self) -> list[Any]:
        """The verdict, the table, the correlations, and the other methods."""
        return [
            fit_card.verdict(self.chosen, self.stale),
            fit_card.parameter_table(self.chosen, self.is_paper, self.truth),
            fit_card.correlation_chart(self.chosen),
            fit_card.side_by_side(sorted(self.all, key=lambda fit: fit.draws is not None)),
        ]

    def posterior_parts(self) -> list[Any]:
        result = self.posterior
        if result is None:
            return []
        if result is self.chosen:
            return [html.Div(fit_card.verdict(result)), *priors_and_posteriors(result)]
        table = fit_card.parameter_table(result, truth=self.truth)
        body = fit_card.fit_body(table, fit_card.correlation_chart(result, "posterior-correlation"))
        return [html.Div(fit_card.verdict(result)), body, *priors_and_posteriors(result)]


def register(app: Dash) -> None:
    background_job(app, "fit", fit_job)
    forward(app, "optionChanged", [f"{box}.value" for box in FORM_BOXES])
    answer(app, "fit", list(_TARGETS), _show_fits)


def settings() -> dict[str, Any]:
    """The rules by which assets/fits.js keeps and ranks fits."""
    return {
        "distinguishedBy": {"method": None, "formula": None, "power": 2},
        "measuredDetail": MEASURED,
        "bestFirst": BEST_FIRST,
        "trustedGrades": TRUSTED,
    }


def _show_fits(request: Request) -> Answer:
    if not request.get("fits"):
        return Answer([None, message(fit_card.EMPTY, "empty"), None, None, None, True, None, True])
    fits = Fits.from_page(request)
    verdict, table, correlation, others = fits.chosen_parts()
    findings = findings_card.waiting() if request.get("waiting") else fits.findings(unfolded=fits.stale)
    if fits.stale:  # the top of the page speaks of the data in use alone
        findings, others = None, [*others, findings]
    shown = [findings, verdict, table, correlation, others, False, fits.posterior_parts(), not fits.posterior]
    return Answer([*map(static, shown)])
