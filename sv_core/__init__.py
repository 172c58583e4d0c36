"""Delpini and Bormetti's two-factor stochastic volatility model: curves, simulation, fits and forecasts.

Names load on first use, so that the page starts without waiting for SciPy and Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import DataError, ParameterError, SVError, SVWarning
from .output import spell_out_symbols as _spell_out_symbols
from .version import __version__

if TYPE_CHECKING:
    from .batch import ManyFits, fit_many, fit_windows
    from .data.reader import read_all, read_series
    from .data.samples import load_sample
    from .data.series import SeriesData
    from .estimation.fitting import fit
    from .estimation.result import FitResult
    from .estimation.sample_curves import sample_curves
    from .estimation.typical_curves import typical_curves
    from .evaluation.comparison import compare_models
    from .evaluation.walk_forward import backtest
    from .exploration.elasticities import sensitivity
    from .exploration.profiles import profile
    from .exploration.robustness import robustness
    from .exploration.second_factor import second_factor_test
    from .export.saved_fit import load_fit, save_fit
    from .filtering.smoothing import smooth_volatility
    from .filtering.volatility import filter_volatility
    from .forecasting.calibration import calibrated_risk
    from .forecasting.forecast import forecast_volatility, value_at_risk
    from .forecasting.outlook import volatility_outlook
    from .model.curves import leverage, volatility_acf
    from .model.moments import factor_moment, return_moment
    from .model.params import Params
    from .model.simulation import simulate

_HOME = {
    "FitResult": "estimation.result",
    "ManyFits": "batch",
    "Params": "model.params",
    "SeriesData": "data.series",
    "backtest": "evaluation.walk_forward",
    "calibrated_risk": "forecasting.calibration",
    "compare_models": "evaluation.comparison",
    "factor_moment": "model.moments",
    "filter_volatility": "filtering.volatility",
    "fit": "estimation.fitting",
    "fit_many": "batch",
    "fit_windows": "batch",
    "forecast_volatility": "forecasting.forecast",
    "leverage": "model.curves",
    "load_fit": "export.saved_fit",
    "load_sample": "data.samples",
    "profile": "exploration.profiles",
    "read_all": "data.reader",
    "read_series": "data.reader",
    "return_moment": "model.moments",
    "robustness": "exploration.robustness",
    "sample_curves": "estimation.sample_curves",
    "save_fit": "export.saved_fit",
    "second_factor_test": "exploration.second_factor",
    "sensitivity": "exploration.elasticities",
    "simulate": "model.simulation",
    "smooth_volatility": "filtering.smoothing",
    "typical_curves": "estimation.typical_curves",
    "value_at_risk": "forecasting.forecast",
    "volatility_acf": "model.curves",
    "volatility_outlook": "forecasting.outlook",
}

__all__ = [
    "DataError",
    "FitResult",
    "ManyFits",
    "ParameterError",
    "Params",
    "SVError",
    "SVWarning",
    "SeriesData",
    "__version__",
    "backtest",
    "calibrated_risk",
    "compare_models",
    "factor_moment",
    "filter_volatility",
    "fit",
    "fit_many",
    "fit_windows",
    "forecast_volatility",
    "leverage",
    "load_fit",
    "load_sample",
    "profile",
    "read_all",
    "read_series",
    "return_moment",
    "robustness",
    "sample_curves",
    "save_fit",
    "second_factor_test",
    "sensitivity",
    "simulate",
    "smooth_volatility",
    "typical_curves",
    "value_at_risk",
    "volatility_acf",
    "volatility_outlook",
]


_spell_out_symbols()


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOME[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
