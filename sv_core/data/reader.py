"""Read a price or return series from a file as it was downloaded or saved."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..declarations import documented
from ..errors import DataError
from .cells.vocabulary import CLOSES
from .cleaning.extraction import Extractor
from .formats.source import Part, Source, open_source
from .layout.tables import Table, find_tables
from .options import READING_OPTIONS, ReadingOptions
from .series import SeriesData
from .wording import listed, quoted

_MOST_ATTEMPTS = 50


def read_series(
    path: Source,
    column: str | None = None,
    kind: str | None = None,
    ticker: str | None = None,
    *,
    sheet: str | None = None,
    date_order: str | None = None,
    periods_per_year: float | None = None,
    newest_first: bool | None = None,
    name: str | None = None,
) -> SeriesData:
    """Log returns, oldest first, from a file as it was downloaded or saved, or from a DataFrame.

    Whatever is left as None is decided from the content. The result's `choices` list the file's columns,
    tickers and sheets, and its `notes` say what was assumed, dropped or found suspicious.

    Parameters
    ----------
    path
        A path, bytes or an open binary file: delimited text, a workbook, JSON, Parquet, Stata, or an
        archive of these. A pandas DataFrame or Series is read as a file of it would be.
    name
        What to call the series. It plays no part in reading.
    {options}

    Returns
    -------
    SeriesData
        The log returns in decimals, with the highs and lows and the realized variance if the file has them.

    Raises
    ------
    DataError
        If the file, or a choice, cannot be used. The message names the remedy.

    Examples
    --------
    >>> import sv_core as sv
    >>> data = sv.read_series(b"Date;Close\\n30.01.2024;100,0\\n31.01.2024;101,5\\n01.02.2024;99,8")
    >>> data.column, data.kind, data.last_date, data.returns.round(4).tolist()
    ('Close', 'price', '2024-02-01', [0.0149, -0.0169])
    """
    options = ReadingOptions(
        sheet=sheet,
        ticker=ticker,
        column=column,
        kind=kind,
        date_order=date_order,
        newest_first=newest_first,
        periods_per_year=periods_per_year,
    )
    return ParsedFile(path).read(options, name)


read_series.__doc__ = (read_series.__doc__ or "").replace("{options}", documented(READING_OPTIONS).lstrip())


def read_all(path: Source, *, name: str | None = None, **options: Any) -> "EverySeries":
    """Every series of a file: each column of a wide table, each ticker of a panel, on each sheet.

    The file is parsed once. A series is only worked out when it is looked up, and is not kept.

    Parameters
    ----------
    path, name, **options
        As for `read_series`. `sheet`, `ticker` and `column` narrow the choice, and the rest apply to all.

    Returns
    -------
    Mapping
        By name, in the file's order: each SeriesData, or the DataError that says why there is none. Beside a
        close, the open, high, low and volume are not series of their own.

    Raises
    ------
    DataError
        If the file as a whole cannot be used.

    Examples
    --------
    >>> import sv_core as sv
    >>> every = sv.read_all(b"Date,DAX,SMI\\n2024-01-02,16769.4,\\n2024-01-03,16538.4,11170.2")
    >>> list(every), len(every["DAX"].returns), type(every["SMI"]).__name__
    (['DAX', 'SMI'], 1, 'DataError')
    """
    checked = ReadingOptions(**options)
    return EverySeries(ParsedFile(path), checked, name)


class ParsedFile:
    """A source's tables, from which any of its series can be read in any way."""

    def __init__(self, source: Source) -> None:
        parts, self.name = open_source(source)
        self.sheets = _sheets(parts)
        self._extractors: dict[str, Extractor] = {}

    @cached_property
    def nbytes(self) -> int:
        """About the memory that it holds: the cells, and as much again for their dates and tickers."""
        grids = {grid for part, table in self.sheets.values() for grid in (part.grid, table.grid)}
        return 2 * sum(grid.nbytes for grid in grids)

    def read(self, options: ReadingOptions, name: str | None = None) -> SeriesData:
        """The series that the options ask for, from the first sheet that has it."""
        refusals = []
        for sheet, ticker in self._attempts(options):
            try:
                data = self.series(sheet, replace(options, ticker=ticker), name)
            except DataError as error:
                refusals.append(error)
                continue
            if options.sheet is None and (others := [other for other in self.sheets if other != sheet]):
                data.notes.insert(0, f"Used {quoted(sheet)}. The file also has {listed(others)}.")
            return data
        raise refusals[0]

    def series(self, sheet: str, options: ReadingOptions, name: str | None) -> SeriesData:
        data = self.extractor(sheet, options).series(options)
        return replace(
            data,
            name=str(name or self.name or data.ticker or data.name),
            sheet=sheet or None,
            notes=[*self.sheets[sheet][0].notes, *data.notes],
            choices=replace(data.choices, sheets=tuple(filter(None, self.sheets))),
        )

    def extractor(self, sheet: str, options: ReadingOptions) -> Extractor:
        """The sheet's last one serves until the dates or the rows are to be read in another order."""
        orders, last = (options.date_order, options.newest_first), self._extractors.get(sheet)
        if last is None or (last.date_order, last.newest_first) != orders:
            last = self._extractors[sheet] = Extractor(self.sheets[sheet][1], *orders)
        return last

    def _attempts(self, options: ReadingOptions) -> list[tuple[str, str | None]]:
        """The sheets to try, each with the ticker to look for there."""
        names = _preferred(self.sheets, options.sheet)[:_MOST_ATTEMPTS]
        if not (options.column or options.ticker):
            # The fault of a long table must not be hidden by a scrap of another.
            enough = len(self.sheets[names[0]][1].rows) / 2
            names = [name for name in names if len(self.sheets[name][1].rows) >= enough]
            names = names if options == ReadingOptions(sheet=options.sheet) else names[:1]
        # A column or ticker that the best sheet lacks may be on another, or be the name of one.
        attempts: list[tuple[str, str | None]] = [(name, options.ticker) for name in names]
        if options.ticker and options.sheet is None:
            ticker = options.ticker.casefold()
            attempts += [(name, None) for name in self.sheets if ticker in name.casefold().split()]
        return attempts


class EverySeries(Mapping[str, SeriesData | DataError]):
    """What `read_all` returns: the series of a parsed file, by name."""

    def __init__(self, file: ParsedFile, options: ReadingOptions, name: str | None = None) -> None:
        self._file, self._options, self._name = file, options, name or file.name
        self._places: dict[str, tuple[str, str | None, str | None] | DataError] = {}
        ranked = _preferred(file.sheets, options.sheet)
        best = file.sheets[ranked[0]][1]
        # Summaries and lists of dividends are not series.
        sheets = [
            name
            for name, (_, table) in file.sheets.items()
            if name in ranked
            and len(table.rows) >= 0.02 * len(best.rows)
            and (table.schema.dates or not best.schema.dates)
        ]
        for sheet in sheets:
            try:
                found = file.extractor(sheet, options).every_series(options.column, options.ticker)
            except DataError as error:
                if len(sheets) == 1:
                    raise
                self._places[sheet] = error
                continue
            for label, (column, ticker) in found.items():
                words = [sheet] * (len(sheets) > 1) + [label] * (len(found) > 1)
                self._places[": ".join(words) or ticker or self._name or label] = sheet, column, ticker

    def __getitem__(self, name: str) -> SeriesData | DataError:
        place = self._places[name]
        try:
            return place if isinstance(place, DataError) else self._series(*place)
        except DataError as error:
            return DataError(*error.args)  # without the traceback, which holds on to the arrays

    def place(self, name: str) -> dict[str, str]:
        """The `sheet`, `column` and `ticker` with which `read_series` reads this one, less any it needs not."""
        place = self._places[name]
        given = (name, None, None) if isinstance(place, DataError) else place
        return {
            option: value for option, value in zip(("sheet", "column", "ticker"), given, strict=True) if value
        }

    def read(
        self, sheet: str | None = None, column: str | None = None, ticker: str | None = None
    ) -> SeriesData:
        """The series that `read_series` gives for these arguments, without parsing the file again."""
        return self._series(_preferred(self._file.sheets, sheet)[0], column, ticker)

    def _series(self, sheet: str, column: str | None, ticker: str | None) -> SeriesData:
        return self._file.series(sheet, replace(self._options, column=column, ticker=ticker), self._name)

    def __contains__(self, name: object) -> bool:
        return name in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return f"<{len(self):,} series: {listed(list(self))}>"


def _sheets(parts: list[Part]) -> dict[str, tuple[Part, Table]]:
    """Every table under a unique name, which is empty for a text file's only table."""
    sheets: dict[str, tuple[Part, Table]] = {}
    for part in parts:
        tables = find_tables(part.grid)
        for position, table in enumerate(tables, start=1):
            title = f" ({table.header.title[:60]})" if table.header.title else ""
            name = ": ".join(filter(None, [part.name, f"table {position}{title}" if len(tables) > 1 else ""]))
            sheets[f"{name} ({len(sheets) + 1})" if name in sheets else name] = part, table
    if not sheets:
        rows = [part.grid.row(row) for part in parts for row in part.grid.filled_rows[:1]]
        if not rows:
            raise DataError("The file has no table in it. Download it again, as CSV or xlsx.")
        raise DataError(
            f"The file has no column of numbers; it starts with {quoted(', '.join(rows[0]))}. "
            "Export a table with one row a day and a column of prices or returns."
        )
    return sheets


def _preferred(sheets: dict[str, tuple[Part, Table]], wanted: str | None) -> list[str]:
    """The names to try, best first: a table of some length, with dates, with a close, early in the file."""
    if wanted is not None:
        loose = str(wanted).strip().casefold()
        names = [name for name in sheets if name == wanted] or [
            name for name, (part, _) in sheets.items() if loose in (name.casefold(), part.name.casefold())
        ]
        if not names:
            remedy = (
                f"Choose from {listed(list(sheets), most=20)}"
                if any(sheets)
                else "It is one table; leave the sheet out"
            )
            raise DataError(f"The file has no sheet {quoted(wanted)} with numbers in it. {remedy}.")
        return names
    longest = max(len(table.rows) for _, table in sheets.values())

    def shortcomings(name: str) -> tuple[bool, ...]:
        table = sheets[name][1]
        has_close = any(table.header.roles[column] in CLOSES for column in table.schema.numbers)
        size = len(table.rows) / longest
        return size < 0.02, not table.schema.dates, not has_close, size < 0.5

    return sorted(sheets, key=shortcomings)
