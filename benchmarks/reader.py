"""Time and memory of `read_series`, against a `pandas.read_csv` that is told the format."""

import gzip
import io
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from harness.report import best_times, peak_bytes
from sv_core import DataError, SeriesData, read_all, read_series

SIZES = (25_000, 250_000)
FORMS: dict[str, dict[str, Any]] = {
    "date and close": {"columns": ["Close"], "date_format": "%Y-%m-%d"},
    "seven columns": {"date_format": "%Y-%m-%d"},
    "semicolons, day first": {"date_format": "%d.%m.%Y", "sep": ";", "decimal": ","},
    "quoted, month names": {"date_format": "%b %d, %Y", "quoting": 1},
}
MEGABYTE = 2**20


def price_file(rows: int, form: dict[str, Any]) -> bytes:
    rng = np.random.default_rng(0)
    walk = np.cumsum(0.01 * rng.standard_normal(rows))
    close = 1000 * np.exp(np.sin(walk))  # bounded, so that rows are equally long at every size
    table = pd.DataFrame(
        {
            "Open": close * 0.999,
            "High": close * 1.01,
            "Low": close * 0.99,
            "Close": close,
            "Adj Close": close,
        },
        index=pd.date_range("1600-01-03", periods=rows, name="Date", unit="s"),
    ).round(2)
    table["Volume"] = rng.integers(10**6, 10**9, rows)
    return table.to_csv(**form).encode()


def told_pandas(file: bytes, form: dict[str, Any]) -> pd.DataFrame:
    told = {key: form[key] for key in ("date_format", "sep", "decimal") if key in form}
    return pd.read_csv(io.BytesIO(file), parse_dates=["Date"], **told)


def refuse(file: bytes) -> None:
    with suppress(DataError):
        read_series(file)
        raise AssertionError("The file was not refused.")


def every_series(count: int = 500, days: int = 1_900) -> None:
    """`read_all`, against as many calls of `read_series`, judged from one."""
    steps = 0.01 * np.random.default_rng(0).standard_normal((days, count))
    dates, names = pd.bdate_range("2010", periods=days, name="date"), [f"S{n}" for n in range(count)]
    wide = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, names).round(2)
    panel = wide.melt(var_name="ticker", value_name="close", ignore_index=False)
    print(f"\n{f'{count} series':<33}{'ms':>8}{'one by one ms':>15}{'ratio':>7}")
    for name, table in (("wide", wide), ("panel", panel)):
        file = table.to_csv().encode()
        at_once, one = best_times(partial(count_series, file), partial(read_series, file), repeats=1)
        print(f"{name:<33}{at_once * 1e3:>8.0f}{count * one * 1e3:>15.0f}{count * one / at_once:>7.0f}")


def count_series(file: bytes) -> int:
    return sum(isinstance(series, SeriesData) for series in read_all(file).values())


def main() -> None:
    print(f"{'form':<24}{'rows':>9}{'ms':>8}{'pandas ms':>11}{'ratio':>7}{'peak MB':>9}{'file MB':>9}")
    for name, form in FORMS.items():
        for rows in SIZES:
            file = price_file(rows, form)
            read = partial(read_series, file)
            assert read().rows_used == rows
            ours, peer = best_times(read, partial(told_pandas, file, form))
            print(
                f"{name:<24}{rows:>9,}{ours * 1e3:>8.0f}{peer * 1e3:>11.0f}{ours / peer:>7.1f}"
                f"{peak_bytes(read) / MEGABYTE:>9.1f}{len(file) / MEGABYTE:>9.1f}"
            )
    every_series()
    print(f"\n{'refusal':<33}{'ms':>8}{'peak MB':>9}")
    refusals = {
        "26 MB": b"1" * 26 * MEGABYTE,
        "two million rows": b"2020-01-02,1\n" * 2_000_000,
        "one line of 20 MB": b"1," * 10 * MEGABYTE,
        "gzip of 2 GB": gzip.compress(bytes(10 * MEGABYTE)) * 200,
        "20 MB of prose": b"no numbers here, only words\n" * 750_000,
    }
    for name, file in refusals.items():
        call = partial(refuse, file)
        print(f"{name:<33}{best_times(call, repeats=3)[0] * 1e3:>8.0f}{peak_bytes(call) / MEGABYTE:>9.1f}")


if __name__ == "__main__":
    main()
