"""The built-in series."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

from ..checks import one_of
from .cleaning.bars import over_close, with_bars
from .series import SeriesData


@dataclass(frozen=True)
class Sample:
    title: str
    column: str
    credit: str


SAMPLES = {
    "sp500": Sample("S&P 500", "close", "S&P 500 daily closes, from the great-tables package (MIT licence)."),
    "nasdaq": Sample(
        "NASDAQ Composite", "Adj Close", "NASDAQ Composite daily prices, from the arch package."
    ),
    "wti": Sample(
        "WTI crude oil", "DCOILWTICO", "WTI spot prices (FRED series DCOILWTICO), from the arch package."
    ),
}


def load_sample(name: str = "sp500") -> SeriesData:
    """A built-in daily series, as `read_series` would give it.

    Args:
        name: "sp500" (the S&P 500, 1950–2015), "nasdaq" (the NASDAQ Composite, 1999–2018, with its highs
            and lows) or "wti" (crude oil, 1986–2019).

    Returns:
        A SeriesData of log returns in decimals. Its first note credits the source.

    >>> import sv_core as sv
    >>> data = sv.load_sample("nasdaq")
    >>> data.name, data.last_date, list(data.bars)
    ('NASDAQ Composite', '2018-12-31', ['high', 'low'])
    """
    sample = SAMPLES[one_of("The sample", name, SAMPLES)]
    if name == "sp500":
        table = pd.read_csv(Path(__file__).with_name("sp500.csv"), index_col="date", parse_dates=True)
    else:
        table = import_module(f"arch.data.{name}").load()
    prices = table[sample.column].dropna()
    missing = len(table) - len(prices)
    dates = pd.DatetimeIndex(prices.index, name="date")
    data = SeriesData(
        returns=pd.Series(np.diff(np.log(prices.to_numpy())), index=dates[1:], name="return"),
        name=sample.title,
        column=sample.column,
        first_date=f"{dates[0]:%Y-%m-%d}",
        last_date=f"{dates[-1]:%Y-%m-%d}",
        rows_used=len(prices),
        dropped={"missing value": missing} if missing else {},
        notes=[sample.credit],
    )
    if "High" not in table:
        return data
    high, low = over_close(
        *(table.loc[prices.index, name].to_numpy()[1:] for name in ("High", "Low", "Close"))
    )
    return with_bars(data, high, low, ("High", "Low"))
