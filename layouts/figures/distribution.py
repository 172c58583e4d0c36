"""The shape of the returns and of the factors: the model against the data."""

import math

import numpy as np
import pandas as pd
from scipy.special import ndtr

from sv_core.arrays import Floats
from sv_core.model.densities import ReturnLaw, factor_density
from sv_core.model.params import Params
from sv_core.model.shape import model_shape, sample_shape
from sv_core.model.start import Start

from ..units import period_name
from .style import FAST, MODEL, NEUTRAL, SLOW, Figure, axis, dots, figure, line


def shape_figures(returns: Floats, periods_per_year: float, p: Params, start: Start) -> tuple[Figure, Figure]:
    """Skewness, then kurtosis. The data stop at a horizon that still has ten separate sums."""
    horizons = np.unique(np.geomspace(1, 250, 24).round().astype(int))
    seen = horizons[horizons <= max(1, len(returns) // 10)]
    model = np.array([model_shape(p, horizon / periods_per_year, start) for horizon in horizons]).T
    sample = np.array([sample_shape(returns, horizon) for horizon in seen]).T
    skewness, kurtosis = (
        figure(
            [
                dots("Data", seen, sample[row], size=7),
                line("Model (sliders)", horizons, model[row], MODEL, 3),
                line("Gaussian", horizons[[0, -1]], [gaussian, gaussian], NEUTRAL, 2, "dash"),
            ],
            axis(f"Horizon ({period_name(periods_per_year)}s)", log=True),
            y,
        )
        for row, (gaussian, y) in enumerate([(0, axis("Skewness")), (3, axis("Kurtosis", log=True))])
    )
    return skewness, kurtosis


def density_figure(returns: Floats, law: ReturnLaw) -> Figure:
    centred, scale = returns - returns.mean(), returns.std()
    reach = min(np.abs(centred).max(), 12 * scale)
    # Bins widen outward, where returns are few.
    edges = np.sinh(np.linspace(-3, 3, 62)) * reach / math.sinh(3)
    heights = np.histogram(centred, edges)[0] / np.diff(edges) / len(returns)
    middles, at = (edges[1:] + edges[:-1]) / 2, np.linspace(-reach, reach, 301)
    gaussian = np.exp(-0.5 * (at / scale) ** 2) / (scale * math.sqrt(2 * math.pi))
    seen = heights > 0
    traces = [
        dots("Data", 100 * middles[seen], heights[seen] / 100, size=6),
        line("Model (sliders)", 100 * at, law.density(at) / 100, MODEL, 3),
        line("Gaussian", 100 * at, gaussian / 100, NEUTRAL, 2, "dash"),
    ]
    span = (heights[seen].min() / 300, heights.max() / 50)
    return figure(traces, axis("Return less its mean (%)"), axis("Density (per %)", True, span, dtick=1))


def tail_figure(returns: Floats, law: ReturnLaw) -> Figure:
    sizes, scale = np.sort(np.abs(returns - returns.mean()))[::-1], returns.std()
    ranks = np.unique(np.geomspace(1, len(sizes), 120).astype(int))
    at = np.geomspace(scale / 4, 2 * sizes[0], 120)
    traces = [
        dots("Data", 100 * sizes[ranks - 1], ranks / len(sizes), size=6),
        line("Model (sliders)", 100 * at, law.beyond(at), MODEL, 3),
        line("Gaussian", 100 * at, 2 * ndtr(-at / scale), NEUTRAL, 2, "dash"),
    ]
    x = axis("Size of the return (%)", True, (100 * at[0], 100 * at[-1]))
    return figure(traces, x, axis("Chance of a larger one", True, (0.2 / len(sizes), 1.3), dtick=1))


def factor_law_figure(p: Params, filtered: pd.DataFrame) -> Figure:
    edges = np.linspace(0, 3.5 * max(p.y_inf, p.z_inf), 61)
    at = np.linspace(edges[-1] / 400, edges[-1], 400)
    traces = []
    for name, level, nu, colour in (("Y", p.y_inf, p.nu, FAST), ("Z", p.z_inf, p.shape_z, SLOW)):
        if level:
            heights = np.histogram(filtered[name.lower()], edges)[0] / edges[1] / len(filtered)
            traces += [
                line(f"Law of {name}", 100 * at, factor_density(level, nu, at) / 100, colour, 3),
                dots(
                    f"Filtered {name}", 50 * (edges[1:] + edges[:-1]), heights / 100, colour, 6, "circle-open"
                ),
            ]
    return figure(traces, axis("Factor (% a year)"), axis("Density (per %)"))
