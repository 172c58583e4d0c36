"""What the page asks, checked and turned into the core's types on demand; and what it gets back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.params import Params
from sv_core.model.start import Model

from ..layouts.controls import Control, PeriodsBox
from ..layouts.point_estimate import PointEstimate
from ..layouts.sliders import slider_values
from ..service.inputs import mapping, model_from_page
from ..service.limits import MAX_FITS
from ..service.series import Series
from .context import Context

if TYPE_CHECKING:
    from sv_core.filtering.inputs import Fitted

T = TypeVar("T")
Request = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    props: dict[str, Any] = field(default_factory=dict)
    """What to set on the page, by "id.property"."""
    reply: dict[str, Any] = field(default_factory=dict)
    """For the script that asked."""


@dataclass(frozen=True)
class Question:
    """Each property needs the input that its docstring names in the tab's `reads`."""

    context: Context
    request: Request
    _still: dict[str, Any] = field(default_factory=dict)

    def __getitem__(self, control: Control) -> Any:
        """The checked value of one of the tab's controls."""
        if isinstance(control, PeriodsBox):
            return control.periods(self.request.get(control.id), self.series.periods_per_year)
        return control.parse(self.request.get(control.id))

    @cached_property
    def series(self) -> Series:
        """Input "selection": the `SeriesData` in use, cut to the chosen dates, and to its closes if the user asks."""
        return self.context.series(self.request.get("selection"))

    @property
    def series_name(self) -> str:
        """Input "selection": what the series in use is called. It is the user's text."""
        name = mapping("series", self.request.get("selection")).get("name") or self.series.name
        return str(name or "This series")[:120]

    @cached_property
    def sliders(self) -> Model:
        """Inputs "params" and "selection". The sliders have no drift, so it is the data's."""
        model = model_from_page(self.request.get("params"))
        drift = float(self.series.values.mean()) * self.series.periods_per_year
        return replace(model, params=replace(model.params, mu=drift))

    @cached_property
    def fit(self) -> FitResult | None:
        """Input "fit": the fit in force, which the sliders start from. A lesson has none."""
        saved = self.request.get("fit")
        return self.once("fit", lambda: fit_from_dict(saved)) if saved else None

    @cached_property
    def forecast(self) -> FitResult | None:
        """Input "forecast": the Bayesian fit that the Forecast room uses."""
        saved = self.request.get("forecast")
        return self.once("forecast", lambda: fit_from_dict(saved)) if saved else None

    @cached_property
    def estimate(self) -> PointEstimate | None:
        """Input "estimate": the fit in force, without its table and its draws."""
        return PointEstimate.from_page(sent) if (sent := self.request.get("estimate")) else None

    @property
    def beside(self) -> list[PointEstimate]:
        """Input "beside": the table's other fits, in the same form."""
        return [
            *map(
                PointEstimate.from_page,
                [*mapping("fits", self.request.get("beside") or {}).values()][:MAX_FITS],
            )
        ]

    @cached_property
    def subject(self) -> "Params | Fitted":
        """What the sliders show. It is `fit` itself until they leave its values.

        From then on it has their values and all else from the fit, so that a move changes nothing more.
        """
        from sv_core.filtering.moved_fit import moved_to

        if self.fit is None:
            return self.sliders.params
        if self.stands_on(self.fit.params):
            return self.fit
        return moved_to(self.fit, replace(self.sliders.params, mu=self.fit.params.mu))

    @property
    def owner(self) -> str:
        """Whose parameters the `subject` has, for the middle of a sentence."""
        if self.fit is None:
            return "the sliders"
        fit = PointEstimate.of(self.fit).in_words
        return fit if self.stands_on(self.fit.params) else f"the sliders, moved from {fit}"

    def stands_on(self, p: Params) -> bool:
        """Whether the sliders hold these values."""
        return self.sliders.start is None and slider_values(self.sliders.params) == slider_values(p)

    @property
    def result(self) -> dict[str, Any] | None:
        """What the tab's job returned, or its latest partial result. It has been through the browser."""
        return mapping("result", self.request["result"]) if self.request.get("result") else None

    @property
    def partial(self) -> bool:
        """Whether `result` is that of a job which has not finished."""
        return bool(self.request.get("partial"))

    @property
    def stale(self) -> bool:
        """Whether `result` was made from other data than those in use."""
        return bool(self.request.get("stale"))

    def once(self, name: str, compute: Callable[[], T]) -> T:
        """`compute()`, kept for all the drafts of a drag. It must be small, and depend on no slider."""
        if name not in self._still:
            self._still[name] = compute()
        value: T = self._still[name]
        return value

    def remember(self, key: Any, compute: Callable[[], T]) -> T:
        """`compute()`, shared among all who ask with the same JSON key."""
        return self.context.remember(key, compute)
