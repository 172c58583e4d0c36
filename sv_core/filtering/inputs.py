"""What the filter, the forecast and the risk are given: parameters or a whole fit, and the data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np

from ..checks import shown
from ..data.false_prints import find_false_prints
from ..data.intake import Observations, check_level, observe
from ..errors import DataError, ParameterError, warn
from ..model.params import DAYS_PER_YEAR, Params
from ..phrases import percent, rounded
from .discrete import NORMAL_DOF, DiscreteModel, discretise
from .drift import drift_share
from .measurement import Measurement, kinds_in
from .periods import Periods
from .what_if import followed_by

MOST_DRAWS = 64
"""Of a posterior. Each eight cost one pass of the filter."""

_SCALE_RANGE = (1e-20, 1e20)
"""Of volatilities and returns per period. Within it no square in the filter overflows."""
_PERCENT_VOLATILITY = 2.5
_SAME_FREQUENCY = 1.7
"""Trading days and calendar days differ by less than this, and weeks and fortnights by more."""


@runtime_checkable
class Fitted(Protocol):
    """A `FitResult`, as far as the filter needs one. Its `options` and `draws` are read where it has them."""

    @property
    def params(self) -> Params: ...

    @property
    def details(self) -> Mapping[str, float]: ...


@dataclass(frozen=True, eq=False)
class Inputs:
    """Checked parameters and data, and the kernel's arguments for them."""

    params: Params
    data: Observations
    measurement: Measurement | None
    draws: Any = None
    """A DataFrame of posterior draws, or None."""
    drift_share: float = 1.0

    @classmethod
    def of(
        cls, p: Params | Fitted, returns: Any, periods_per_year: float | None = None, after: Any = ()
    ) -> Self:
        if not isinstance(p, Params | Fitted):
            raise ParameterError(f"The parameters must be a Params, or the result of `fit`; got {shown(p)}.")
        params, details = (p, {}) if isinstance(p, Params) else (p.params, p.details)
        options = getattr(p, "options", None)
        fitted_frequency = getattr(options, "periods_per_year", None)
        data = observe(returns, periods_per_year, undated=fitted_frequency or DAYS_PER_YEAR)
        if fitted_frequency and periods_per_year is None:
            data = _at_fitted_frequency(data, fitted_frequency)
        data = _without_false_prints(data, getattr(options, "leave_out", ()) or data.leave_out)
        _check_scale(params, data)
        check_level(params, data)
        data = followed_by(data, after, _in_percent(params))
        return cls(params, data, measurement_for(details, data), getattr(p, "draws", None), drift_share(p))

    @property
    def kind(self) -> str | None:
        return self.measurement.kind if self.measurement else None

    def in_words(self, log_return: float) -> str:
        """As a percentage, unless the returns seem to be in percent already, or in some other unit."""
        return rounded(log_return, 3) if _in_percent(self.params) else percent(log_return)

    @cached_property
    def periods(self) -> Periods:
        return Periods.of(self.data, self.kind)

    @cached_property
    def model(self) -> DiscreteModel:
        """At the point estimate."""
        return discretise(self.data.dt, **self.params.as_dict(), measurement=self.measurement)

    @cached_property
    def members(self) -> list[Params]:
        """The parameter sets that a forecast averages over: some of the draws, or else the point estimate."""
        if self.draws is None or not len(self.draws):
            return [self.params]
        # Draws can come sorted or repeated, and a fixed shuffle is blind to both.
        rows = np.random.default_rng(0).permutation(len(self.draws))[:MOST_DRAWS]
        drawn = [name for name in self.params.as_dict() if name in self.draws]
        chosen = {name: self.draws[name].to_numpy(float)[rows] for name in drawn}
        dof = chosen.pop("shock_dof", None)
        if dof is not None and (np.isfinite(dof).any() or self.params.shock_dof is not None):
            chosen["shock_dof"] = np.fmin(dof, NORMAL_DOF)
        return [replace(self.params, **{name: x[i] for name, x in chosen.items()}) for i in range(len(rows))]

    @cached_property
    def ensemble(self) -> DiscreteModel:
        """One column for each of `members`."""
        columns = {
            name: None if value is None else np.array([getattr(p, name) for p in self.members])
            for name, value in self.members[0].as_dict().items()
        }
        return discretise(self.data.dt, **columns, measurement=self.measurement)


def _in_percent(p: Params) -> bool:
    return p.y_inf + p.z_inf >= _PERCENT_VOLATILITY


def _without_false_prints(data: Observations, leave_out: tuple[tuple[str, str], ...]) -> Observations:
    """What a fit left out still happened, and so bears on today's state, unless it is a false print."""
    if not leave_out:
        return data
    if data.dates is None:
        warn(
            "The fit left some dates out, but these returns have none, so any false print among them counts. "
            "Give them their dates."
        )
        return data
    left_out = replace(data, leave_out=leave_out).left_out
    prints = [span for span in find_false_prints(data.values) if left_out[list(span)].any()]
    return replace(data, leave_out=tuple((data.place(first), data.place(last)) for first, last in prints))


def _at_fitted_frequency(data: Observations, fitted: float) -> Observations:
    """The fit's count of periods in a year, unless the data's periods are plainly of another length."""
    own = data.periods_per_year
    if max(own / fitted, fitted / own) <= _SAME_FREQUENCY:
        return replace(data, periods_per_year=fitted)
    warn(
        f"The fit was made at {fitted:g} returns a year, and this series has about {own:g}, which is used. "
        "Fit this series itself, or pass periods_per_year."
    )
    return data


def measurement_for(details: Mapping[str, float], data: Observations) -> Measurement | None:
    """The fit's own constants if the data hold their kind of measure, or else typical ones."""
    kinds = kinds_in(data)
    fitted = (Measurement.from_details(details, kind) for kind in kinds)
    return next(filter(None, fitted), Measurement.typical(kinds[0]) if kinds else None)


def _check_scale(p: Params, data: Observations) -> None:
    least, most = _SCALE_RANGE
    if (largest := np.abs(data.values).max()) > most:
        raise DataError(f"A return of {largest:g} is too large to filter. Pass log returns.")
    if p.y_inf * math.sqrt(data.dt) < least or max(p.y_inf, p.z_inf, abs(p.mu)) > most:
        raise ParameterError(
            f"The filter cannot work with y_inf = {p.y_inf:g}, z_inf = {p.z_inf:g} and mu = {p.mu:g}. "
            "Give them per year in decimal units, as in 0.1 for 10%."
        )
