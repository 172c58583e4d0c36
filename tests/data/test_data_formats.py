"""JSON, Parquet and Stata, and the formats that are only named."""

import bz2
import gzip
import io
import json
import lzma
import pickle
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from scipy.io import savemat

import sv_core as sv
from support.files import assert_reads_as, bars, zip_file
from sv_core import DataError, read_series
from sv_core.data.formats import isolation, source
from sv_core.data.limits import MAX_ROWS, MEGABYTE

TABLE = bars(60)
FRAME = TABLE[["o", "h", "l", "c", "v"]].set_axis(["open", "high", "low", "close", "volume"], axis=1)
FRAME = FRAME.rename_axis("date")
DAYS, SECONDS = [f"{d:%F}" for d in FRAME.index], [int(d.timestamp()) for d in FRAME.index]
RECORDS, ROWS = FRAME.to_dict("records"), FRAME.to_numpy().tolist()
DATED = [{"date": day, **record} for day, record in zip(DAYS, RECORDS, strict=True)]
OTHER = [record | {"close": record["close"] + at % 5} for at, record in enumerate(DATED)]


def rows(make):
    return [make(second, *row) for second, row in zip(SECONDS, ROWS, strict=True)]


SERVICES = {
    "Alpha Vantage": {
        "Meta Data": {"1. Information": "Daily Prices", "2. Symbol": "IBM", "3. Last Refreshed": DAYS[-1]},
        "Time Series (Daily)": {
            day: {f"{at}. {name}": str(value) for at, (name, value) in enumerate(record.items(), 1)}
            for day, record in zip(DAYS[::-1], RECORDS[::-1], strict=True)
        },
    },
    "Yahoo, in Sydney": {
        "chart": {
            "result": [
                {
                    "meta": {
                        "gmtoffset": 39600,
                        "exchangeTimezoneName": "Australia/Sydney",
                        "validRanges": ["1d", "5d"],
                    },
                    "timestamp": [second - 3600 for second in SECONDS[:-1]] + [SECONDS[-1] + 4321],
                    "events": {"dividends": {str(s): {"amount": 0.5, "date": s} for s in SECONDS[::30]}},
                    "indicators": {
                        "quote": [FRAME[FRAME.columns[::-1]].to_dict("list")],
                        "adjclose": [{"adjclose": list(FRAME["close"])}],
                    },
                }
            ],
            "error": None,
        }
    },
    "Binance": rows(
        lambda s, o, h, lo, c, v: [
            s * 1000,
            *map(str, (o, h, lo, c, v)),
            s * 1000 + 86_399_999,
            str(v * c),
            7,
            "0",
        ]
    ),
    "Coinbase": rows(lambda s, o, h, lo, c, v: [s, lo, h, o, c, v])[::-1],
    "Kraken": {
        "error": [],
        "result": {
            "XBT": rows(lambda s, o, h, lo, c, v: [s, o, h, lo, c, (h + lo + c) / 3, v, 9]),
            "last": 1,
        },
    },
    "Polygon": {
        "results": rows(
            lambda s, o, h, lo, c, v: {
                "v": v,
                "vw": (h + lo) / 2,
                "o": o,
                "c": c,
                "h": h,
                "l": lo,
                "t": s * 1000,
            }
        )
    },
    "Finnhub": {key[0]: values for key, values in FRAME.to_dict("list").items()} | {"s": "ok", "t": SECONDS},
    "Oanda": {
        "candles": rows(lambda s, o, h, lo, c, v: {"time": str(s), "mid": {"o": o, "h": h, "l": lo, "c": c}})
    },
    "Nasdaq Data Link": {
        "dataset": {"column_names": list(DATED[0]), "data": [list(r.values()) for r in DATED]}
    },
    "a list for each symbol": [{"symbol": "A", "historical": DATED}, {"symbol": "B", "historical": OTHER}],
    "columns for each symbol": {n: pd.DataFrame(r).to_dict("list") for n, r in (("A", DATED), ("B", OTHER))},
    "numbers as symbols": {"7203": DATED, "6758": OTHER},
    "pages": [DATED[:30], DATED[30:]],
}
CLOSES_ONLY = {
    "CoinGecko": {
        name: [[second * 1000, value] for second, value in zip(SECONDS, values, strict=True)]
        for name, values in (
            ("market_caps", TABLE["o"] * 1e7),
            ("prices", TABLE["c"]),
            ("total_volumes", TABLE["v"]),
        )
    },
    "Frankfurter": {"base": "EUR", "rates": {record["date"]: {"USD": record["close"]} for record in DATED}},
    "FRED": {
        "observations": [
            {"realtime_start": "2024-05-01", "date": r["date"], "value": str(r["close"])} for r in DATED
        ]
    },
    "date to value": dict(zip(DAYS, TABLE["c"], strict=True)),
    "a part a year": {
        year: {r["date"]: r["close"] for r in DATED if year in r["date"]} for year in ("2019", "2020")
    },
    "an object a day": [{record["date"]: record["close"]} for record in DATED],
    ".NET": [
        {"Date": f"/Date({s}000)/", "Close": close} for s, close in zip(SECONDS, TABLE["c"], strict=True)
    ],
    "pairs": list(zip(DAYS, TABLE["c"], strict=True)),
}


@pytest.mark.parametrize("name", SERVICES | CLOSES_ONLY)
def test_json_as_services_send_it(name):
    data = read_series(json.dumps((SERVICES | CLOSES_ONLY)[name], indent=1).encode())
    assert_reads_as(data, TABLE["c"])
    assert usable_bars(data) == (59 if name in SERVICES else None)


def usable_bars(data):
    return None if data.bars is None else data.bars["high"].count()


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("dates", ["iso", "epoch"])
@pytest.mark.parametrize(
    ("table", "orient"),
    [
        *((FRAME, orient) for orient in ("columns", "index", "split", "table")),
        *(
            (FRAME.reset_index(), orient)
            for orient in ("columns", "index", "split", "table", "records", "values")
        ),
        *((FRAME["close"], orient) for orient in ("index", "split", "table")),
        *((pd.concat({"A": FRAME}, axis=1).swaplevel(axis=1), orient) for orient in ("columns", "index")),
        (pd.concat({"A": FRAME}, names=["ticker"]), "split"),
    ],
)
def test_json_as_pandas_writes_it(table, orient, dates):
    text = table.to_json(orient=orient, date_format="iso" if orient == "table" else dates)
    assert_reads_as(read_series(text.encode()), TABLE["c"])


def test_json_lines_in_any_encoding_or_archive():
    text = "\r\n".join(map(json.dumps, DATED))
    for file in (
        text.encode(),
        text.encode("utf-16"),
        text.encode("utf-8-sig"),
        gzip.compress(text.encode()),
    ):
        assert_reads_as(read_series(file), TABLE["c"])


@pytest.mark.parametrize(
    "wrapper", ["```json\n%s\n```", "// saved today\n%s", "callback(%s);", "var prices = %s;"]
)
def test_json_in_a_wrapper_is_not_taken_for_a_column_of_numbers(wrapper):
    assert_reads_as(read_series((wrapper % json.dumps(DATED, indent=1)).encode()), TABLE["c"])


def test_a_ticker_may_name_one_of_the_tables():
    assert_reads_as(read_series(json.dumps({"B": OTHER, "A": DATED}).encode(), ticker="a"), TABLE["c"])


def test_damaged_json_raises_nothing_but_a_data_error():
    rng, read = np.random.default_rng(0), 0

    def damaged(node):
        if rng.random() < 0.01:
            return [None, [], {}, "x", 1.5, [[]], [node], {"a": node}, True][rng.integers(9)]
        if isinstance(node, dict):
            return {key: damaged(value) for key, value in node.items()}
        return [damaged(item) for item in node] if isinstance(node, list | tuple) else node

    for document in [*SERVICES.values(), *CLOSES_ONLY.values()] * 3:
        with suppress(DataError):
            read += np.isfinite(read_series(json.dumps(damaged(document)).encode()).returns).all()
    assert read > 30


def test_json_without_dates():
    closes = list(TABLE["c"])
    by_row = {str(at): close for at, close in enumerate(closes)}
    for document in (closes, {"close": closes}, {"close": by_row}):
        assert_reads_as(read_series(json.dumps(document, sort_keys=True).encode()), TABLE["c"], dated=False)


def test_large_json_is_read_in_a_process_of_its_own(monkeypatch):
    monkeypatch.setattr(source, "_SMALL_JSON", 0)
    assert list(sv.read_all(json.dumps({"A": DATED, "B": OTHER}).encode())) == ["A", "B"]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (json.dumps(DATED).encode()[:-40], "cut short at line 1"),
        (b"[" * 100_000, "nested too deeply|damaged"),
        (json.dumps([{f"k{n}": 1} for n in range(6_000)]).encode(), "5,000 columns"),
        (b'{"format": "svdash-fit", "version": 1}', "saved fit"),
        (b"PAR1\x15\x04" + bytes(99), "cannot be opened as a Parquet file"),
        (b"<stata_dta><header>", "cannot be opened as a Stata file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_its_cause(file, cause):
    with pytest.raises(DataError, match=cause):
        read_series(file)


def test_parquet_keeps_its_index_and_its_time_zone():
    panel = pd.concat({"A": FRAME, "B": FRAME + 1}, names=["ticker"])
    files = {
        "zoned": FRAME.tz_localize("Asia/Tokyo").to_parquet(),
        "panel": panel.astype("float32").to_parquet(compression="zstd"),
        "plain": FRAME.reset_index().assign(date=FRAME.index.date).to_parquet(index=False),
    }
    every = sv.read_all(zip_file(files))
    assert list(every) == ["zoned", "panel: A", "panel: B", "plain"]
    for name in ("zoned", "panel: A", "plain"):
        assert_reads_as(every[name], TABLE["c"])


def parquet_with(extra):
    file, table = io.BytesIO(), pa.Table.from_pandas(FRAME)
    for name, column in extra.items():
        table = table.append_column(name, column)
    parquet.write_table(table, file)
    return file.getvalue()


def test_parquet_needs_no_time_zones_from_the_system(monkeypatch):
    monkeypatch.setenv("PYTHONTZPATH", "")
    assert_reads_as(read_series(FRAME.tz_localize("US/Eastern").to_parquet()), TABLE["c"])


def test_parquet_columns_that_pandas_cannot_hold_cost_nothing():
    ones = np.ones(len(FRAME), np.int64)
    extra = {
        "received": pa.array(ones, pa.time64("ns")),
        "ticks": pa.array([[1]] * len(FRAME), pa.list_(pa.time64("ns"))),
    }
    assert_reads_as(read_series(parquet_with(extra)), TABLE["c"])
    with pytest.raises(DataError, match="time zone, “Mars/Base”, is not known"):
        read_series(parquet_with({"sent": pa.array(ones, pa.timestamp("us", "Mars/Base"))}))


def test_parquet_is_held_to_the_limit_on_rows():
    with pytest.raises(DataError, match="1,000,000 rows"):
        read_series(pd.DataFrame({"close": np.ones(MAX_ROWS + 1)}).to_parquet())


@pytest.mark.parametrize(("version", "dates"), [(114, "td"), (118, "tc")])
def test_stata_keeps_its_dates_and_labels(version, dates):
    panel = pd.concat({1: FRAME + 1, 2: FRAME}, names=["firm"]).reset_index()[
        ["firm", "date", "open", "close"]
    ]
    file = io.BytesIO()
    panel.set_axis(["firm", "t", "v1", "v2"], axis=1).astype({"v2": "float32", "firm": "int16"}).to_stata(
        file,
        version=version,
        write_index=False,
        convert_dates={"t": dates},
        value_labels={"firm": {1: "Acme", 2: "Globex"}},
        variable_labels={"v1": "Opening price", "v2": "Closing price"},
    )
    data = read_series(file.getvalue(), ticker="Globex")
    assert_reads_as(data, TABLE["c"])
    assert data.column == "v2 (Closing price)"


def test_a_converter_is_stopped_where_the_system_caps_no_memory(monkeypatch):
    converter = isolation.Converter("json_tables", "JSON file", memory=20 * MEGABYTE - 64 * 9_000_001)
    with pytest.raises(DataError, match="too large"):
        isolation.convert(converter, b"[" + b"[]," * 2_999_999 + b"[]]")


def matlab(version):
    file = io.BytesIO()
    savemat(file, {"prices": TABLE["c"].to_numpy()}, format=version)
    return file.getvalue()


SERIALISED = b"X\n\0\0\0\3\0\4\3\1\0\3\5\0\0\0\0\5UTF-8" + bytes(50)


@pytest.mark.parametrize(
    ("file", "advice"),
    [
        *(
            (pack(SERIALISED), "rds.*write.csv.*readRDS")
            for pack in (bytes, gzip.compress, bz2.compress, lzma.compress)
        ),
        (b"A\n3\n262913\n197888\n5\nUTF-8\n14\n3\n1.5\n2.5\n3.5\n", "rds"),
        (b"A\n2\n262913\n131840\n14\n3\n1.5\n2.5\n3.5\n", "rds"),
        *(
            (gzip.compress(mark + SERIALISED), "RData.*write.csv.*load")
            for mark in (b"RDX2\n", b"RDX3\n", b"RDA3\n")
        ),
        (matlab("4"), "MATLAB.*writematrix"),
        (matlab("5"), "MATLAB.*writematrix"),
        (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n", "MATLAB.*writematrix"),
        (pickle.dumps([1.5]), "pickle"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_programs_files_are_named_with_the_line_that_exports_them(file, advice):
    with pytest.raises(DataError, match=advice):
        read_series(file)
