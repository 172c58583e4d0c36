"""The shape of the returns and of the factors: the model against the data."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import ndtr

from sv_core.arrays import Floats
from sv_core.model.densities import ReturnLaw, factor_density
from sv_core.model.horizons import shape_by_horizon
from sv_core.model.params import Params
from sv_core.model.shape import sample_shape
from sv_core.model.start import Model

from ..units import period_name
from .style import (
    FAST,
    FIT,
    MODEL,
    NEUTRAL,
    SLOW,
    Figure,
    Trace,
    axis,
    band,
    dots,
    figure,
    line,
    sliders_width,
)

_HORIZONS = np.unique(np.geomspace(1, 250, 24).round().astype(int))


@dataclass(frozen=True)
class Grid:
    """Where a sample is measured. The data set it, and samples from a fit are measured in the same places."""

    edges: Floats
    """Of the density's bins, which widen outward, where returns are few."""
    sizes: Floats
    horizons: np.ndarray
    """Up to one that still has ten separate sums."""

    @classmethod
    def of(cls, returns: Floats) -> Self:
        largest, scale = np.abs(returns - returns.mean()).max(), returns.std()
        edges = np.sinh(np.linspace(-3, 3, 62)) * min(largest, 12 * scale) / math.sinh(3)
        horizons = _HORIZONS[max(1, len(returns) // 10) >= _HORIZONS]
        return cls(edges, np.geomspace(scale / 4, 2 * largest, 60), horizons)

    @property
    def points(self) -> Floats:
        """For a smooth density: three to a bin."""
        return np.interp(np.arange(3 * len(self.edges) - 2) / 3, np.arange(len(self.edges)), self.edges)

    def density(self, returns: Floats) -> Floats:
        return np.histogram(returns - returns.mean(), self.edges)[0] / np.diff(self.edges) / len(returns)

    def measure(self, returns: Floats) -> dict[str, Floats]:
        centred, count = returns - returns.mean(), len(returns)
        skewness, kurtosis = np.array([sample_shape(returns, horizon) for horizon in self.horizons]).T
        return {
            "density": self.density(returns),
            "beyond": 1 - np.searchsorted(np.sort(np.abs(centred)), self.sizes) / count,
            "skewness": skewness,
            "kurtosis": kurtosis,
        }

    def typical(self, samples: Iterable[Floats]) -> dict[str, Floats]:
        """Each measure's 5%, 50% and 95% points over the samples."""
        measured = [self.measure(sample) for sample in samples]
        return {
            name: np.quantile([one[name] for one in measured], [0.05, 0.5, 0.95], axis=0, method="weibull")
            for name in measured[0]
        }


@dataclass(frozen=True)
class Drawn:
    """A model, and whose it is."""

    name: str
    model: Model
    colour: str
    width: float
    typical: dict[str, Floats] | None = None
    """From `Grid.typical`. A fit has it: with fat tails, a sample seldom looks like the exact law."""

    @classmethod
    def of_sliders(cls, model: Model, beside_fit: bool = False) -> Self:
        return cls("Model (sliders)", model, MODEL, sliders_width(beside_fit))

    @classmethod
    def of_fit(cls, name: str, model: Model, typical: dict[str, Floats] | None) -> Self:
        return cls(name, model, FIT, 3.5, typical)

    def line(self, x: Floats, y: Floats) -> Trace:
        return line(self.name, x, y, self.colour, self.width, meta=self.name)

    def shape_lines(self, periods_per_year: float) -> dict[str, Trace]:
        p, start = self.model.params, self.model.start
        skewness, kurtosis = shape_by_horizon(p, _HORIZONS, 1 / periods_per_year, start)
        return {"skewness": self.line(_HORIZONS, skewness), "kurtosis": self.line(_HORIZONS, kurtosis)}

    def density_line(self, law: ReturnLaw, grid: Grid) -> Trace:
        return self.line(100 * grid.points, law.density(grid.points) / 100)

    def tail_line(self, law: ReturnLaw, grid: Grid) -> Trace:
        return self.line(100 * grid.sizes, law.beyond(grid.sizes))

    def band(self, measure: str, x: Floats, unit: float = 1, floor: float = -np.inf) -> list[Trace]:
        if self.typical is None:
            return []
        lower, _, upper = np.maximum(self.typical[measure] * unit, floor)
        return [
            edge | {"showlegend": False} for edge in band("90% of the fit's samples", x, lower, upper, FIT)
        ]


Laws = Sequence[tuple[Drawn, ReturnLaw]]


def shape_figures(returns: Floats, periods_per_year: float, models: Sequence[Drawn]) -> list[Figure]:
    """Skewness, then kurtosis."""
    grid = Grid.of(returns)
    sample, traces = grid.measure(returns), {"skewness": list[Trace](), "kurtosis": list[Trace]()}
    for drawn in models:
        if drawn.typical:
            for name, own in traces.items():
                median = drawn.line(grid.horizons, drawn.typical[name][1]) | {
                    "name": f"{drawn.name}, typical"
                }
                own += [*drawn.band(name, grid.horizons), median]
        else:
            for name, exact in drawn.shape_lines(periods_per_year).items():
                traces[name].append(exact)
    # With ν near 2 the band is so wide that it would flatten the data.
    reach = max(1.0, 3 * np.abs(sample["skewness"]).max())
    too_wide = any(drawn.typical and np.abs(drawn.typical["skewness"]).max() > reach for drawn in models)
    span = (-reach, reach) if too_wide else None
    return [
        figure(
            [
                *traces[name],
                dots("Data", grid.horizons, sample[name], size=7, legendrank=1),
                line("Gaussian", _HORIZONS[[0, -1]], [gaussian, gaussian], NEUTRAL, 2, "dash"),
            ],
            axis(f"Horizon ({period_name(periods_per_year)}s)", log=True),
            axis("Kurtosis", log=True) if name == "kurtosis" else axis("Skewness", span=span),
        )
        for name, gaussian in (("skewness", 0), ("kurtosis", 3))
    ]


def model_lines(drawn: Drawn, grid: Grid, periods_per_year: float) -> dict[str, Trace]:
    """By chart: the line of an exact model."""
    law = ReturnLaw.of(drawn.model.params, 1 / periods_per_year)
    return {
        "density": drawn.density_line(law, grid),
        "tails": drawn.tail_line(law, grid),
        **drawn.shape_lines(periods_per_year),
    }


def density_figure(returns: Floats, laws: Laws) -> Figure:
    grid, scale = Grid.of(returns), returns.std()
    edges, heights = grid.edges, grid.density(returns)
    middles, at = (edges[1:] + edges[:-1]) / 2, grid.points
    gaussian = np.exp(-0.5 * (at / scale) ** 2) / (scale * math.sqrt(2 * math.pi))
    seen = heights > 0
    span = (heights[seen].min() / 300, heights.max() / 50)
    traces = [
        *(edge for drawn, _ in laws for edge in drawn.band("density", 100 * middles, 0.01, span[0])),
        dots("Data", 100 * middles[seen], heights[seen] / 100, size=6),
        *(drawn.density_line(law, grid) for drawn, law in laws),
        line("Gaussian", 100 * at, gaussian / 100, NEUTRAL, 2, "dash"),
    ]
    return figure(traces, axis("Return less its mean (%)"), axis("Density (per %)", True, span, dtick=1))


def tail_figure(returns: Floats, laws: Laws) -> Figure:
    sizes, scale = np.sort(np.abs(returns - returns.mean()))[::-1], returns.std()
    ranks = np.unique(np.geomspace(1, len(sizes), 120).astype(int))
    grid = Grid.of(returns)
    at, span = grid.sizes, (0.2 / len(sizes), 1.3)
    traces = [
        *(edge for drawn, _ in laws for edge in drawn.band("beyond", 100 * at, floor=span[0])),
        dots("Data", 100 * sizes[ranks - 1], ranks / len(sizes), size=6),
        *(drawn.tail_line(law, grid) for drawn, law in laws),
        line("Gaussian", 100 * at, 2 * ndtr(-at / scale), NEUTRAL, 2, "dash"),
    ]
    x = axis("Size of the return (%)", True, (100 * at[0], 100 * at[-1]))
    return figure(traces, x, axis("Chance of a larger one", True, span, dtick=1))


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
