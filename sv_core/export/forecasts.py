"""Forecasts as CSV, to six significant digits."""

import pandas as pd

from .tables import to_csv


def forecasts_csv(frame: pd.DataFrame) -> str:
    """The frame's columns, without its index. A missing number is an empty cell."""
    short = {
        name: [float(f"{value:.6g}") for value in column]
        for name, column in frame.select_dtypes(float).items()
    }
    return to_csv(frame.assign(**{str(name): column for name, column in short.items()}))
