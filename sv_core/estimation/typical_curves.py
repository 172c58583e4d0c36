"""What the curves of a finite sample look like if the model is true."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..checks import number, shown, whole_number
from ..errors import ParameterError
from ..model.params import DAYS_PER_YEAR, Params
from ..model.powers import checked_power
from ..model.simulation import MAX_DAYS, burn_in_steps, simulate_path, steps_per_period
from .record import FitRecord
from .sample_curves import by_lag, sample_moments

COVERAGE = 0.9
_FEWEST_SAMPLES, _MOST_SAMPLES = 39, 199
_WORK = 4_200_000
"""In the units of `sample_cost`: about a quarter of a second."""


def typical_curves(
    p: Params | FitRecord,
    periods: int | None = None,
    max_lag: int = 250,
    power: int = 2,
    seed: int = 0,
    *,
    periods_per_year: float | None = None,
    samples: int | None = None,
) -> pd.DataFrame:
    """The median and the 90% band of `sample_curves`, over samples simulated from the model.

    With fat tails, the exact curves are set by events too rare for a sample to hold, so a typical sample lies
    well below them. This is the fair comparison with data, and it exists at every ν.

    Parameters
    ----------
    p
        The model's parameters, or a fit, which also gives the length and the frequency of its data.
    periods
        How many returns a sample has. It may be left out with a fit.
    max_lag
        The last lag, in periods.
    power
        2 for the curves of squared returns, or 1 for those of absolute returns.
    seed
        The same seed gives the same result.
    periods_per_year
        How many returns make a year. By default the fit's own, or else 250.
    samples
        How many samples to simulate, at least 19. By default 199, and down to 39 where they are long.

    Returns
    -------
    DataFrame
        By lag, the medians `leverage`, `reverse_leverage` and `acf`, and the band of each, as in `acf_lower`
        and `acf_upper`. The band holds 90% of samples at each lag by itself, not at all lags at once.

    >>> import sv_core as sv
    >>> p = sv.Params(y_inf=0.08, z_inf=0.09, tau_y=0.08, tau_z=1.5, rho_xy=-0.85, nu=3)
    >>> typical = sv.typical_curves(p, periods=2500, max_lag=20, power=1)
    >>> bool(typical.loc[5, "acf_lower"] < typical.loc[5, "acf"] < sv.volatility_acf(p, 5 / 250, power=1))
    True
    """
    own_frequency: float = DAYS_PER_YEAR
    if isinstance(p, FitRecord):
        periods = p.data.count if periods is None else periods
        own_frequency = p.options.periods_per_year
        p = p.params
    elif not isinstance(p, Params):
        raise ParameterError(f"p must be Params, or the result of a fit; got {shown(p)}.")
    if periods is None:
        raise ParameterError("Typical curves depend on the sample's length. Give it as `periods`.")
    frequency = own_frequency if periods_per_year is None else periods_per_year
    dt, power = 1 / number("periods_per_year", frequency, 1, 1e6), checked_power(power)
    periods, max_lag = whole_number("periods", periods, 3, MAX_DAYS), whole_number("max_lag", max_lag, 1)
    if periods <= max_lag:
        raise ParameterError(f"{periods:,} periods are too few for lags up to {max_lag:,}. Lower max_lag.")
    count = None if samples is None else whole_number("samples", samples, 19, 100_000)
    return typical_samples(p, periods, dt, max_lag, [power], count, whole_number("seed", seed)).curves[power]


@dataclass(frozen=True, eq=False)
class TypicalSamples:
    """Medians over samples from the model."""

    curves: dict[int, pd.DataFrame]
    """By power, as `typical_curves` gives them."""
    volatility: float
    """The returns' standard deviation, annualised."""
    kurtosis: float


def sample_cost(p: Params, periods: int, dt: float) -> int:
    """In steps of the simulator, with each period's curves counted as one more."""
    return periods * (1 + steps_per_period(p, dt, coarse=True)) + burn_in_steps(p)


def usual_samples(p: Params, periods: int, dt: float) -> int:
    return min(max(_WORK // sample_cost(p, periods, dt), _FEWEST_SAMPLES), _MOST_SAMPLES)


def typical_samples(
    p: Params,
    periods: int,
    dt: float,
    max_lag: int,
    powers: Sequence[int],
    count: int | None = None,
    seed: int = 0,
) -> TypicalSamples:
    """Each sample has its own stream, so that nearby parameters get the same shocks and a nearby result."""
    draws: dict[int, list[dict[str, Floats]]] = {power: [] for power in powers}
    shapes = []
    for stream in np.random.SeedSequence(seed).spawn(count or usual_samples(p, periods, dt)):
        returns = simulate_path(p, periods, dt, np.random.default_rng(stream), coarse=True)[0]
        for power in powers:
            moments = sample_moments(returns, max_lag, power)
            draws[power].append(moments.curves())
        squares = moments.x**2
        shapes.append((moments.scale / math.sqrt(dt), squares @ squares / periods))
    volatility, kurtosis = np.median(np.array(shapes), axis=0)
    return TypicalSamples(
        {power: _bands(draws[power]) for power in powers}, float(volatility), float(kurtosis)
    )


def _bands(draws: list[dict[str, Floats]]) -> pd.DataFrame:
    levels = {"": 0.5, "_lower": (1 - COVERAGE) / 2, "_upper": (1 + COVERAGE) / 2}
    columns: dict[str, Floats] = {}
    for name in draws[0]:
        # Weibull's positions give a band that a fresh sample falls in with exactly the stated chance.
        quantiles = np.quantile([draw[name] for draw in draws], [*levels.values()], axis=0, method="weibull")
        columns |= {name + suffix: values for suffix, values in zip(levels, quantiles, strict=True)}
    return by_lag(columns)
