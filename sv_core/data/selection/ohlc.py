"""The close among open, high, low and close, told by the values alone."""

import numpy as np

from ...arrays import Floats

_MOST_COLUMNS = 12


def close_among(columns: list[Floats]) -> int | None:
    """The position of the close: it lies between two others, and the next open follows on from it."""
    levels = columns[:_MOST_COLUMNS]
    if len(levels) < 4:
        return None
    values = np.array(levels)
    values = values[:, (values > 0).all(axis=0)]
    if values.shape[1] < 4:
        return None
    logs = np.log(values)
    above = (logs[:, None] >= logs[None]).mean(axis=2) > 0.97
    step = np.abs(np.diff(logs)).mean(axis=1)
    near = np.abs(logs[:, None] - logs[None]).mean(axis=2) < 4 * step[:, None]
    covers = above & near & ~above.T
    inside = [at for at in range(len(levels)) if covers[:, at].any() and covers[at].any()]
    pairs = [
        (close, other)
        for close in inside
        for other in inside
        if not (above[close, other] and above[other, close])
    ]
    if not pairs:
        return None
    close, _ = min(pairs, key=lambda pair: np.abs(logs[pair[1], 1:] - logs[pair[0], :-1]).mean())
    # An adjusted close moves with the close on nearly every day, at another level.
    for at in range(len(levels)):
        drift = logs[at] - logs[close]
        if (
            np.ptp(drift) > 1e-3
            and np.median(np.abs(np.diff(drift))) < 0.02 * step[close]
            and abs(drift[-1]) < abs(drift[0])
        ):
            return at
    return close
