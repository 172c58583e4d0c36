"""What every estimator gives back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..filtering.measurement import Measurement
from ..model.params import Params
from .facts import Fact, Miss
from .space import Box

Progress = Callable[[float], None]
"""Called with the share of the work that is done."""


@dataclass(frozen=True)
class Estimate:
    params: Params
    space: Box
    """Where it searched."""
    covariance: Floats
    """In the order of the space and in natural units; zero for a held parameter, huge for an unidentified one."""
    converged: bool
    criterion: float
    """The minimised objective."""
    facts: tuple[Fact | Measurement | Miss | None, ...] = ()
    resample: Callable[[np.random.Generator], Params] | None = None
    """For the bootstrap: the same estimator, on a sample like the data that it simulates at the estimate."""
    floored: tuple[str, ...] = ()
    """Parameters that rest on a lower bound which the method adds to the search space."""
    draws: pd.DataFrame | None = None
    """From the posterior, for a method that has one."""
    bimodal: bool = False
    """Whether the posterior's medians fell between two modes, so that `params` is its most probable draw."""

    @property
    def values(self) -> dict[str, float]:
        """The parameters of the space."""
        return {name: getattr(self.params, name) for name in self.space.bounds}
