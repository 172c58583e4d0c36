"""What fits to windows of one length can tell."""

import numpy as np
import pandas as pd

from ...data.wording import joined
from ...model.quantities import QUANTITIES
from ...phrases import percent, rounded

_VAGUE_FACTOR = 10
"""An interval whose ends are further apart than this does not measure a positive parameter."""
_VAGUE_CORRELATION = 1.0
"""Nor does one that covers half of a correlation's range."""
_TOLD = ("y_inf", "z_inf", "tau_y", "tau_z", "rho_xy", "nu")


def window_words(table: pd.DataFrame, years: float, step_years: float | None = None) -> list[str]:
    """What the windows in a table of fits can and cannot tell, judged by the widths of their own intervals."""
    fitted = table[table["returns"].notna()]
    if fitted.empty:
        return []
    widths = {name: width for name in _TOLD if (width := _typical_width(fitted, name))}
    measured = [
        f"{words} for {QUANTITIES[name].symbol}" for name, (words, vague) in widths.items() if not vague
    ]
    unmeasured = [QUANTITIES[name].symbol for name, (_, vague) in widths.items() if vague]
    words = [f"Each window holds {fitted['returns'].iloc[0]:,} returns, or {years:g} years."]
    if measured:
        words.append(
            f"A typical window's 95% intervals span {joined(measured)}. A smaller change between windows "
            "cannot be told from noise."
        )
    if unmeasured:
        words.append(
            f"A window of this length says little about {joined(unmeasured)}: the typical interval is too "
            "wide to show a change. Do not read a trend into these estimates; longer windows narrow them."
        )
    if step_years is not None and step_years < years and len(table) > 1:
        independent = 1 + int((len(table) - 1) * step_years / years + 1e-9)
        words.append(
            f"Neighbouring windows share {percent(1 - step_years / years)} of their returns, so the estimates "
            "drift smoothly even when nothing changes, and jump when a crash enters or leaves the window. "
            + (
                f"At most {independent} of the {len(table)} windows are free of overlap."
                if independent > 1
                else "No two of these windows are free of overlap."
            )
        )
    words.append(
        "The slow factor can stay high or low for years, so the levels y∞ and z∞ differ between windows even "
        "when the model does not."
    )
    if doubtful := int((~table["trustworthy"]).sum()):
        words.append(f"Do not rely on {doubtful} of the {len(table)} windows: their verdicts say why.")
    return words


def _typical_width(fitted: pd.DataFrame, name: str) -> tuple[str, bool] | None:
    """The median interval's width in words, and whether it is too wide to be of use. None if held fixed."""
    lower, upper = fitted[f"{name}_lower"].fillna(-np.inf), fitted[f"{name}_upper"].fillna(np.inf)
    if (lower == upper).all():
        return None
    if name == "rho_xy":
        width = (upper - lower).median()
        return rounded(width), not width < _VAGUE_CORRELATION
    factor = (upper / lower.where(lower > 0)).fillna(np.inf).median()
    if not factor < _VAGUE_FACTOR:
        return "", True
    return f"a factor of {rounded(factor)}", False
