"""What a point of a series says under the pointer."""

from typing import Any

import pandas as pd


def hover(index: pd.Index, value: str) -> dict[str, Any]:
    """A trace's hover text: the very day, which Plotly drops on a long axis, then `value` in its template syntax."""
    place = "%{x|%a %-d %b %Y}" if isinstance(index, pd.DatetimeIndex) else "Return %{x:,}"
    return {"hovertemplate": f"{place}<br>{value}"}
