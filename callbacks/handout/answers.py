"""What the server would answer about one series, for each state that the file can be in. It holds no returns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from sv_core.arrays import fingerprint
from sv_core.estimation.answer import POSTERIOR
from sv_core.estimation.estimators import ESTIMATORS
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.catalogue import TABLE_1
from sv_core.model.powers import CURVES
from sv_core.model.start import Model

from ...layouts import handout
from ...layouts.curves_tab import chart_note
from ...layouts.data_card import data_line
from ...layouts.figures.curves import curve_figure
from ...layouts.figures.lines import Lines
from ...layouts.figures.screen import Screen, suited
from ...layouts.point_estimate import PointEstimate
from ...layouts.units import period_name
from ...service.series import series_from
from ...service.store import content_key
from ...service.tasks import fit_job
from .. import fits, profiles
from ..context import Context, Memo
from ..curve_charts import fitted_charts, series_view
from ..data import is_papers_sample
from ..question import Answer, Question

Json = dict[str, Any]

SCREENS = {"usual": Screen(), "narrow": Screen(narrow=True), "large": Screen(scale=1.4)}
_SCALES = ("binned", "log_lag", "log_value", "negative")
"""The overlays that change the figures. The script draws the others."""


def by_screen(answer: Answer, more_actions: frozenset[str] = frozenset()) -> Json:
    """Its reply on each kind of screen."""

    def reply(screen: Screen) -> Json:
        props: dict[str, Json] = {}
        for address, value in answer.props.items():
            identifier, prop = address.split(".")
            shown = (
                handout.trees(value, screen, more_actions) if prop == "children" else suited(value, screen)
            )
            props.setdefault(identifier, {})[prop] = shown
        return answer.reply | {"props": props}

    return {name: reply(screen) for name, screen in SCREENS.items()}


class Answers:
    def __init__(self, pick: Mapping[str, Any], span: Sequence[str]) -> None:
        self._pick, self._order = pick, {"source": pick["source"], "span": list(span)}
        self.series = series_from(pick["source"], list(span))
        self._context, self._remember = Context(self.series), Memo(size=1000)

    @cached_property
    def selection(self) -> Json:
        series = self.series
        return {
            "source": {"closes_only": False},
            "span": self._order["span"],
            "name": self._pick["label"].split(",")[0]
            if "sample" in self._pick["source"]
            else self._pick["label"],
            "count": len(series.returns),
            "fingerprint": fingerprint(series.values),
            "periods_per_year": series.periods_per_year,
            "period": period_name(series.periods_per_year),
            "measures": "",
            "is_paper": is_papers_sample(self._pick["source"], series),
        }

    @property
    def is_short(self) -> bool:
        """Too short for GMM, so that its fit is Bayesian, as on the served page."""
        return len(self.series.returns) < ESTIMATORS["gmm"].least_returns

    @property
    def usual_form(self) -> dict[str, str]:
        return {"method": POSTERIOR.name if self.is_short else "gmm"}

    def question(self, **request: Any) -> Question:
        return Question(self._context, {"selection": self.selection, **request})

    def select(self) -> Json:
        line = data_line({}, self.series.returns, uploaded=False)
        return by_screen(Answer({"data-line.children": line}, {"selection": self.selection}))

    def fit(self, form: Mapping[str, str]) -> Json:
        def compute() -> Json:
            saved = fit_job(lambda _: None, self._order | {"form": dict(form)})
            return saved | {"data": saved["data"] | {"name": self.selection["name"]}}

        return self._remember(["fit", sorted(form.items())], compute)

    def estimates(self, shown: Sequence[Json], in_lesson: bool) -> Json:
        """The first fit is in force."""
        keyed = {str(place): fit for place, fit in enumerate(shown)}
        request = {"fits": keyed, "inForce": "0", "beside": [*keyed], "inLesson": in_lesson}
        return by_screen(fits.estimates(self.question(**request, is_paper=self.selection["is_paper"])))

    def curves(self, shown: Sequence[Json], power: int) -> Json:
        """By the overlays, with commas between. The sliders' lines are blanks, which the script fills."""

        def compute() -> Json:
            estimates = [PointEstimate.of(fit_from_dict(fit)) for fit in shown]
            return {
                ",".join(scales): self._figures(estimates, power, frozenset({*scales, "parts", "published"}))
                for count in range(len(_SCALES) + 1)
                for scales in combinations(_SCALES, count)
            }

        return self._remember(["curves", content_key(list(shown)), power], compute)

    def _figures(self, shown: Sequence[PointEstimate], power: int, overlays: frozenset[str]) -> Json:
        view = series_view(self.series, None, overlays, power)
        charts, _ = fitted_charts(self._context, self.series, view, shown)
        blank = Lines(Model(TABLE_1), dict.fromkeys(CURVES, np.zeros(view.max_lag)), {}, None)
        charts = replace(charts, sliders=blank, pinned=blank)
        props: Json = {}
        for curve in CURVES:
            props[f"graph-{curve}.figure"] = curve_figure(curve, charts)
            props[f"caption-{curve}.children"] = chart_note(curve, charts)
        return by_screen(Answer(props), frozenset({"setControl"}))

    def profiles(self, fit: Json, locks: Mapping[str, str], tested: Sequence[str]) -> Json:
        """Finding the allowed range takes seconds, so only the sliders in `tested` get theirs."""
        order = {"fit": fit, "locks": dict(locks)}
        found: Json = profiles.profiles(self.question(**order)).reply["profiles"]
        for name in (name for name in found if "allowed" not in found[name]):
            ends = (
                profiles.allowed_job(lambda _: None, self._order | order | {"name": name})
                if name in tested
                else None
            )
            found[name] = found[name] | {"allowed": ends}
        return {"profiles": found}
