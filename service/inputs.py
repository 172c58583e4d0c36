"""Values from a browser, checked and turned into the core's types."""

from typing import Any

from sv_core.checks import number
from sv_core.errors import ParameterError
from sv_core.model.params import Params
from sv_core.model.start import Model

from .limits import PARAMETER_LIMITS


def mapping(name: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ParameterError(f"The page sent no usable {name}. Reload it.")
    return value


def model_from_page(values: Any) -> Model:
    """What the sliders and their boxes hold."""
    given = {
        name: number(name, value, *limits)
        for name, limits in PARAMETER_LIMITS.items()
        if (value := mapping("parameters", values).get(name)) is not None
    }
    y0, z0, elapsed = given.pop("y0", None), given.pop("z0", None), given.pop("elapsed", 0.0)
    p = Params.from_dict(given)
    if y0 is None and z0 is None:
        return Model(p)
    return Model(p, (p.y_inf if y0 is None else y0, p.z_inf if z0 is None else z0), elapsed)
