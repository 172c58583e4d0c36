"""Whether numbers can be log returns: grounds to refuse them, and grounds to doubt them."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..arrays import Floats
from ..errors import DataError
from .cells.shapes import runs

STALE_RUN = 5
"""So many exact zeros in a row are a halt or a stale price, and no longer chance."""
_STALE_ENDING = 3
"""Fewer are doubtful at the end, where they bear on every forecast."""
_FEWEST_TO_JUDGE = 20
_ONE_SIDED = 60
"""So many moves without one in the other direction are not returns."""
_MANY_ZEROS = 0.2
_PERCENT_VOLATILITY = 2.5
"""An ordinary period of decimal returns hardly ever annualises to 250%, and one in percent nearly always."""
_SHARPE_RATIO, _SHARPE_T = 10.0, 8.0
_NORMAL_QUARTILE = 0.6745
_SMOOTHED, _SMOOTHED_Z = 0.14, 2.2
"""A correlation that lifts the ten-period risk by an eighth, and the standard errors by which it must show."""
_BID, _PINNED = 4.0, 0.45
"""A leap, and the moves after it, in usual moves of the year before."""
_YEAR = 250


def serial_correlation(values: Floats) -> float:
    centred = values - values.mean()
    if not centred.any():
        return 0.0
    centred = centred / np.abs(centred).max()
    return float(centred[1:] @ centred[:-1] / (centred @ centred))


def rank_correlation(values: Floats) -> float:
    """Of successive values. No single stormy week can sway it."""
    _, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    return serial_correlation((np.cumsum(ties) - ties / 2)[which])


def typical_size(values: Floats) -> float:
    """The standard deviation of a Gaussian whose moves have the same median size. 0 if nothing moves."""
    moves = np.abs(values[values != 0])
    return float(np.median(moves) / _NORMAL_QUARTILE) if moves.size else 0.0


def refuse_non_returns(values: Floats) -> None:
    count, least, most = len(values), values.min(), values.max()
    if least == most:
        return  # what a constant series means depends on what is asked of it
    if count >= 5 and least > 0:
        for unit, remedy in ((1, "np.log(values)"), (100, "np.log(values / 100)")):
            if abs(np.median(values) / unit - 1) < 0.05 and serial_correlation(values) < 0.5:
                raise DataError(
                    f"The values lie around {unit}, so they look like gross returns, {unit} + r. "
                    f"Pass their logarithms: `{remedy}`."
                )
    level = count >= 5 and least > 0.5 and most < 2 * least
    if level or (count >= _FEWEST_TO_JUDGE and serial_correlation(values) > 0.9):
        raise DataError(
            "Each value is almost the one before, so these look like prices, not returns. "
            "Read them as prices, or pass their log differences: `np.log(prices).diff().dropna()`."
        )
    if np.count_nonzero(values) >= (_FEWEST_TO_JUDGE if least > 0.5 else _ONE_SIDED) and (
        least >= 0 or most <= 0
    ):
        raise DataError(
            f"No value is {'negative' if least >= 0 else 'positive'}, so these look like prices or the sizes "
            "of returns, not returns. Pass log returns with their signs: `np.log(prices).diff().dropna()`."
        )


def doubts(values: Floats, periods_per_year: float, place: Callable[[int], str]) -> Iterator[str]:
    """A sentence for each doubt. `place` words a position."""
    yield from _zeros(values, place)
    if len(values) < _FEWEST_TO_JUDGE:
        return
    yield from _pinned(values, place)
    volatility = typical_size(values) * math.sqrt(periods_per_year)
    if volatility > _PERCENT_VOLATILITY:
        yield (
            f"The returns look like percentages: as decimals, they would mean a volatility of about "
            f"{100 * volatility:,.0f}% a year. Every level and risk comes out in the returns' own units. "
            "If they are in percent, divide them by 100."
        )
    scaled = values / max(np.abs(values).max(), 1e-300)
    if (
        abs(scaled.mean())
        > scaled.std() * max(_SHARPE_RATIO / math.sqrt(periods_per_year), _SHARPE_T / math.sqrt(len(values)))
        > 0
    ):
        yield (
            f"The returns' mean, {values.mean():.3g} a period, is far too large beside their ups and downs for "
            "a traded price. Check that these are log returns, with nothing added."
        )


def smoothing_doubts(values: Floats) -> Iterator[str]:
    """Chance alone raises it in one short sample in seventy, so it is for a verdict and not for a warning."""
    correlation = rank_correlation(values)
    if correlation > max(_SMOOTHED, _SMOOTHED_Z / math.sqrt(len(values))):
        yield (
            f"Successive returns tend the same way (rank correlation {correlation:.2f}), as when a fund's value is "
            "smoothed or an index holds stale prices. The model has no such memory, so it understates the risk "
            "over several periods. Use traded prices, or returns over longer periods."
        )


def _pinned(values: Floats, place: Callable[[int], str]) -> Iterator[str]:
    """A real shock is followed by turbulence, and an agreed bid by calm."""
    for start in (max(len(values) - span, 0) for span in (_FEWEST_TO_JUDGE, _YEAR)):
        at = start + int(np.abs(values[start:]).argmax())
        before, after = values[max(at - _YEAR, 0) : at], values[at + 1 :]
        usual = typical_size(before) if len(before) >= _FEWEST_TO_JUDGE and len(after) >= _STALE_ENDING else 0
        if abs(values[at]) > _BID * usual and 0 < typical_size(after) < _PINNED * usual:
            yield (
                f"Since its leap at {place(at)} the price has hardly moved, as when a takeover bid pins it. The "
                "risk is then that the deal fails, which the model cannot see. Do not use its forecasts here."
            )
            return


def _zeros(values: Floats, place: Callable[[int], str]) -> Iterator[str]:
    starts, ends = runs(values == 0).T
    lengths = ends - starts
    if not lengths.size:
        return
    if values[-1] == 0 and lengths[-1] >= _STALE_ENDING:
        yield (
            f"The last {lengths[-1]:,} returns, from {place(starts[-1])} on, are exactly zero, which looks like "
            "a halt or a stale price and not like calm. End the series at its last real price."
        )
    elif lengths.max() >= STALE_RUN:
        yield (
            f"{lengths.max():,} returns in a row, from {place(starts[lengths.argmax()])} on, are exactly zero, "
            "which looks like a halt or a stale price and not like calm. Remove days without trading."
        )
    elif len(values) >= _FEWEST_TO_JUDGE and (share := lengths.sum() / len(values)) > _MANY_ZEROS:
        yield (
            f"{share:.0%} of the returns are exactly zero, as when weekends or holidays are filled in. "
            "Remove days without trading."
        )
