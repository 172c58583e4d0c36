"""What the page asks of a tab, checked and turned into the core's types on demand."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from sv_core.errors import ParameterError
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.params import Params
from sv_core.model.start import Model

from ..layouts.controls import Control, Menu
from ..layouts.fit_outline import FitOutline
from ..service.inputs import mapping, model_from_page
from ..service.series import Series
from .context import Context
from .wiring import Request

T = TypeVar("T")


@dataclass(frozen=True)
class Question:
    """Each property needs the input that its docstring names in the tab's `reads`."""

    context: Context
    request: Request

    def __getitem__(self, control: Control) -> Any:
        """The checked value of one of the tab's controls."""
        return control.parse(self.request.get(control.id))

    @cached_property
    def series(self) -> Series:
        """Input "selection": the `SeriesData` in use, cut to the chosen dates, and to its closes if the user asks."""
        return self.context.series(self.request.get("selection"))

    @cached_property
    def sliders(self) -> Model:
        """Inputs "params" and "selection". The sliders have no drift, so it is the data's."""
        model = model_from_page(self.request.get("params"))
        drift = float(self.series.values.mean()) * self.series.periods_per_year
        return replace(model, params=replace(model.params, mu=drift))

    @cached_property
    def fit(self) -> FitResult | None:
        """Input "fit": the best fit to the series in use, if there is one."""
        return fit_from_dict(self.request["fit"]) if self.request.get("fit") else None

    @cached_property
    def outlines(self) -> list[FitOutline]:
        """Input "outlines": the best fit and, if it is another, the one last chosen. Light enough for a drag."""
        sent = self.request.get("outlines")
        return [FitOutline.from_page(fit) for fit in sent[:2]] if isinstance(sent, list) else []

    def subject(self, source: Menu) -> FitResult | Params:
        """The fit or the sliders' parameters, as the tab's `source` menu asks."""
        if self[source] == "fit" and self.fit is None:
            raise ParameterError(
                "These data have no fit yet. Press Fit, or take the parameters from the sliders."
            )
        return self.sliders.params if self[source] == "sliders" or self.fit is None else self.fit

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

    def remember(self, key: Any, compute: Callable[[], T]) -> T:
        """`compute()`, shared among all who ask with the same JSON key."""
        return self.context.remember(key, compute)
