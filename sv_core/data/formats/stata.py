"""From a Stata file to its one sheet, with dates as dates and labelled codes as their labels."""

import io

import pandas as pd
from pandas.io.stata import StataReader

from ..cells.sheet import Sheet
from ..cells.vocabulary import CLOSES, Role, role_of, says
from ..limits import MAX_ROWS
from .frames import frame_sheet


def sheets(data: bytes) -> list[Sheet]:
    try:
        frame, labels = _read(data, value_labels=True)
    except ValueError:  # pandas refuses two codes with one label
        frame, labels = _read(data, value_labels=False)
    return [frame_sheet(frame.rename(columns=lambda name: _heading(name, labels.get(name, ""))))]


def _read(data: bytes, value_labels: bool) -> tuple[pd.DataFrame, dict[str, str]]:
    with StataReader(io.BytesIO(data), convert_categoricals=value_labels, chunksize=MAX_ROWS + 1) as reader:
        return next(reader).reset_index(drop=True), reader.variable_labels()


def _heading(name: str, label: str) -> str:
    """A variable's label joins its name where only the label says what it holds: "v2 (Closing price)"."""
    tells = role_of(label) in (*CLOSES, Role.PRICE, Role.RETURN, Role.DATE, Role.TICKER)
    tells = tells or says(label, "bar") or says(label, "realized")
    return f"{name} ({label})" if tells and role_of(name) is Role.UNKNOWN else name
