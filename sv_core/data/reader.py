"""Read a price or return series from a file as it was downloaded or saved."""

from dataclasses import replace

from ..checks import flag, number, one_of
from ..errors import DataError
from .cells.vocabulary import CLOSES
from .cleaning.extraction import Options, extract
from .formats.source import Part, Source, Unpacker, load
from .layout.tables import Table, find_tables
from .series import DATE_ORDERS, KINDS, SeriesData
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
    """Log returns, oldest first, from a text table, a workbook, or an archive that holds one.

    `path` is a path, bytes or an open binary file. Whatever is left as None is decided from the content,
    and the result's `notes` say what was assumed, dropped or found suspicious.

    - `column`, `ticker`, `sheet`: one of the result's `choices`. The files of an archive, and tables that
      stand one below another, count as sheets.
    - `kind`: "price", "log_return", "simple_return" or "percent_return".
    - `date_order`: "day_first", "month_first" or "year_first", for dates that leave it open.
    - `newest_first`: the order of a file without dates.
    - `name`: what to call the series. It plays no part in reading.

    Raises DataError if the file, or a choice, cannot be used.
    """
    options = Options(
        column=None if column is None else str(column),
        kind=None if kind is None else one_of("kind", kind, KINDS),
        ticker=None if ticker is None else str(ticker),
        date_order=None if date_order is None else one_of("date_order", date_order, DATE_ORDERS),
        periods_per_year=None
        if periods_per_year is None
        else number("periods_per_year", periods_per_year, 0.01, 1e6),
        newest_first=None if newest_first is None else flag("newest_first", newest_first),
    )
    data, file_name = load(path)
    sheets = _sheets(Unpacker().parts(data))
    chosen, series = _first_readable(sheets, _preferred(sheets, sheet), options)
    notes = [*sheets[chosen][0].notes, *series.notes]
    if sheet is None and len(sheets) > 1:
        notes.insert(
            0, f"Used {quoted(chosen)}. The file also has {listed([s for s in sheets if s != chosen])}."
        )
    return replace(
        series,
        name=str(name or file_name or series.ticker or series.name),
        sheet=chosen or None,
        notes=notes,
        choices=replace(series.choices, sheets=tuple(filter(None, sheets))),
    )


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


def _first_readable(
    sheets: dict[str, tuple[Part, Table]], names: list[str], options: Options
) -> tuple[str, SeriesData]:
    """A column or ticker that the best sheet lacks may be on another."""
    names = names[:_MOST_ATTEMPTS]
    if not (options.column or options.ticker):
        # The fault of a long table must not be hidden by a scrap of another.
        enough = len(sheets[names[0]][1].rows) / 2
        names = [name for name in names if len(sheets[name][1].rows) >= enough]
        names = names if options == Options() else names[:1]
    refusals = []
    for name in names:
        try:
            return name, extract(sheets[name][1], options)
        except DataError as error:
            refusals.append(error)
    raise refusals[0]
