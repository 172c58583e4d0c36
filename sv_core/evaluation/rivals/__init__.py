"""The models that this one is compared with. Calling a rival's class on some observations fits it."""

from ...data.intake import Observations
from .base import Rival
from .garch import Egarch, Garch, Gjr, RiskMetrics, Tarch
from .har import Har
from .mf2 import Mf2Garch
from .ranges import RangeEgarch, RangeGjr

RIVALS: dict[str, type[Rival]] = {
    "GARCH": Garch,
    "GJR-t": Gjr,
    "EGARCH-t": Egarch,
    "TARCH-skew-t": Tarch,
}
"""The arch package's models, which `compare_models` uses."""


def measure_rivals(data: Observations) -> dict[str, type[Rival]]:
    """The rivals that read the data's highs and lows, or their realized variance."""
    rivals: dict[str, type[Rival]] = {}
    if data.high is not None:
        rivals |= {"Range GJR-t": RangeGjr, "Range EGARCH-t": RangeEgarch}
    if data.realized_variance is not None:
        rivals |= {"HAR-t": Har}
    return rivals


def rivals_for(data: Observations) -> dict[str, type[Rival]]:
    """Every rival that can use what the data hold, by name."""
    return {**RIVALS, "EWMA": RiskMetrics, "MF2-GARCH-t": Mf2Garch, **measure_rivals(data)}
