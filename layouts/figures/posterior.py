"""One parameter's prior and posterior, from their draws."""

from typing import Any

import numpy as np

from sv_core.arrays import Floats
from sv_core.model.quantities import QUANTITIES

from .style import DATA, FIT, Figure, axis, faint, figure, line

_GRID = 160


def prior_and_posterior(name: str, prior: Floats, posterior: Floats) -> Figure:
    """Densities along the axis as drawn, which is logarithmic where the parameter's slider is."""
    log = QUANTITIES[name].log_from is not None
    samples = [np.log(draws) if log else draws for draws in (prior, posterior)]
    ends = np.quantile(samples[0], [0.01, 0.99]), np.quantile(samples[1], [0.001, 0.999])
    view = np.array([np.min(ends), np.max(ends)])
    traces = []
    for label, draws, colour in zip(("Prior", "Posterior"), samples, (DATA, FIT), strict=True):
        at, height = _density(draws)
        shaded: dict[str, Any] = {"fill": "tozeroy", "fillcolor": faint(colour, 0.3)}
        traces.append(line(label, np.exp(at) if log else at, height, colour, 1.5, **shaded))
    low, high = np.exp(view) if log else view
    x = axis("", log, (low, high), tickfont={"size": 12}, tickangle=0, zeroline=False, nticks=5)
    if log and high > 100 * low:
        x["dtick"] = 1
    elif log and low > 1 and high < 30:
        x["tickvals"] = [2, 3, 4, 6, 10, 20]
    y = axis("", span=(0, 1.05), visible=False)
    return figure(traces, x, y, showlegend=False, margin={"l": 8, "r": 8, "t": 2, "b": 22})


def _density(draws: Floats) -> tuple[Floats, Floats]:
    """A kernel estimate with a peak of 1. It is reflected at both ends, so that a bound does not look like a tail."""
    from scipy.ndimage import gaussian_filter1d

    counts, edges = np.histogram(draws, _GRID)
    width = 1.06 * float(draws.std()) * min(len(draws), 2000) ** -0.2
    height = gaussian_filter1d(counts.astype(float), max(width / (edges[1] - edges[0]), 1), mode="reflect")
    return np.linspace(edges[0], edges[-1], _GRID), height / height.max()
