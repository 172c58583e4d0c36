"""From one table to its series."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property

import numpy as np
import pandas as pd

from ...arrays import Floats
from ..cells.dates import Dates, parse_dates, parse_times
from ..cells.days import DAY
from ..cells.numbers import Numbers, parse_numbers
from ..cells.shapes import Ints, sample_rows
from ..cells.vocabulary import Role, says
from ..layout.schema import DateColumns, date_cells
from ..layout.tables import Table
from ..options import ReadingOptions
from ..selection.candidates import Candidate, Candidates, find_candidates
from ..selection.cash import with_cash_undone
from ..selection.columns import narrowed, pick_column, series_columns
from ..selection.companions import bar_columns, open_column, realized_column, stacked_fields, volume_column
from ..selection.panel import Panel, Selection, find_panel
from ..selection.total_return import better_return, row_order
from ..series import Choices, SeriesData
from ..wording import quoted
from .bars import after_lost_rows, over_close, with_bars
from .part_periods import RECENT_ROWS
from .realized import with_realized_variance
from .returns import as_series, settle_values
from .timeline import Timeline, restore_local_days, sort_by_date, time_order
from .undated import assumed_order
from .unreadable import drop_unreadable


class Extractor:
    """Takes series out of one table. What they share, such as the dates, is worked out once."""

    def __init__(self, table: Table, date_order: str | None, newest_first: bool | None) -> None:
        self._table, self.date_order, self.newest_first = table, date_order, newest_first
        self._first_dates = table.schema.dates[0] if table.schema.dates else None

    def series(self, options: ReadingOptions) -> SeriesData:
        """The series in the options' column and under their ticker. None leaves either to the reader."""
        table, column, ticker = self._table, options.column, options.ticker
        selection = self.panel.select(ticker)
        rows = table.rows[selection.keep]
        found = self._candidates(selection) if self.panel.tickers else self._all_candidates

        @cache
        def parsed(candidate: Candidate) -> Numbers:
            return parse_numbers(table.grid.column(candidate.position, rows), found.decimal_mark)

        def values(candidate: Candidate) -> Floats:
            return parsed(candidate).values

        choice = pick_column(table, found, column, None if self.panel.tickers else ticker)
        chosen, notes = choice.column, choice.notes
        dates, date_columns = self._dates_for(chosen.position)
        seconds = dates.seconds[selection.keep] if dates else None
        if better := better_return(chosen, found, values, seconds, options.newest_first):
            name = quoted(better.column.label)
            if column is None and options.kind != "price" and better.is_whole:
                chosen, notes = better.column, [f"Used {name}. {better.reason}"]
                options = replace(options, kind=options.kind or better.kind)
            else:
                verdict = "may be the better column" if better.is_whole else "was not used"
                notes = [*notes, f"{name} {verdict}. {better.reason}"]

        numbers = parsed(chosen)
        level, cash_notes = numbers.values, list[str]()
        order = row_order(len(rows), seconds, options.newest_first)
        if column is None:
            level, cash_notes = with_cash_undone(chosen, found, values, order)
        line = Timeline(rows, level, seconds, notes=cash_notes)
        line.notes += [*selection.notes, *notes, *(dates.notes if dates else [])]
        line.extras["stamp"] = rows.astype(float) if seconds is None else seconds
        bar_labels = self._add_bars(line, selection, chosen, found, values)
        realized = realized_column(chosen, found)
        if realized:
            line.extras["realized"] = values(realized)
        if volume := volume_column(chosen, found):
            latest = order[-2 * RECENT_ROWS :]  # all that it takes to tell an unfinished day
            cells = table.grid.column(volume.position, rows[latest])
            line.extras["volume"] = np.full(len(rows), np.nan)
            line.extras["volume"][latest] = parse_numbers(cells, found.decimal_mark).values
        whole = replace(line)

        drop_unreadable(line, table, chosen.position, numbers, date_columns)
        newest_first = False
        if dates:
            sort_by_date(line)
            if dates.zoned:
                restore_local_days(line)
        else:
            newest_first, note = assumed_order(table, rows, chosen.position, options.newest_first)
            line.notes.append(note)
            line.take(np.arange(len(line.rows))[:: -1 if newest_first else 1])
        kind = settle_values(line, chosen, found.labels, numbers.percent_signs, options)
        data = as_series(line, kind, chosen.label, options.periods_per_year)
        beside = {name: extra[-len(data.returns) :] for name, extra in line.extras.items()}
        if "high" in beside:
            spans_gap = after_lost_rows(line, whole) if kind == "price" else None
            data = with_bars(data, beside["high"], beside["low"], bar_labels, spans_gap, beside.get("open"))
        if realized and "realized" in beside:
            data = with_realized_variance(data, beside["realized"], realized.label)
        return replace(
            data,
            ticker=selection.ticker or ticker,
            date_order=dates.order if dates else None,
            choices=Choices(found.labels, self.panel.tickers),
            newest_first=newest_first,
        )

    def every_series(
        self, column: str | None, ticker: str | None
    ) -> dict[str, tuple[str | None, str | None]]:
        """The column and the ticker of each series that these two leave, by its name."""
        if tickers := self.panel.tickers:
            # Where fields are stacked like tickers, only the closes are series.
            names = (
                [ticker] if ticker else [name for name in tickers if "close" in name.casefold()] or tickers
            )
            return {name: (column, name) for name in names}
        found = self._all_candidates
        pool = narrowed(self._table, found, column, ticker)
        labels = [candidate.label for candidate in (pool if column else series_columns(pool))]
        if len(labels) > 1:
            return {label: (label, None) for label in labels}
        return {pick_column(self._table, found, column, ticker).column.label: (column, ticker)}

    @cached_property
    def panel(self) -> Panel:
        return find_panel(self._table, self._dates.seconds if self._dates else None)

    @cached_property
    def _dates(self) -> Dates | None:
        return _dates(self._table, self._first_dates, self.date_order) if self._first_dates else None

    @cached_property
    def _all_candidates(self) -> Candidates:
        return self._candidates(self.panel.select(None))

    def _candidates(self, selection: Selection) -> Candidates:
        rows: Ints = self._table.rows[selection.keep]
        if self._dates:
            return find_candidates(self._table, rows[time_order(self._dates.seconds[selection.keep])])
        return find_candidates(self._table, rows[::-1] if self.newest_first else rows)

    def _dates_for(self, position: int) -> tuple[Dates | None, DateColumns | None]:
        columns = _dates_beside(self._table, position) if self._dates else None
        if columns is None or columns == self._first_dates:
            return self._dates, columns
        return _dates(self._table, columns, self.date_order), columns

    def _add_bars(
        self,
        line: Timeline,
        selection: Selection,
        chosen: Candidate,
        found: Candidates,
        values: Callable[[Candidate], Floats],
    ) -> tuple[str, ...]:
        """Give the line its highs and lows, if there are any. Returns their labels."""
        bars = bar_columns(chosen, found, line.notes)
        if bars and (opening := open_column(bars, found)):
            line.extras["open"], _ = over_close(values(opening), values(opening), values(bars.close))
        if not bars and (fields := self._stacked(selection, chosen, found, line)):
            bars, values = bar_columns(fields.columns[0], fields, line.notes), lambda field: field.sample
        if not bars:
            return ()
        line.extras["high"], line.extras["low"] = over_close(*map(values, bars))
        return bars.high.label, bars.low.label

    def _stacked(
        self, selection: Selection, chosen: Candidate, found: Candidates, line: Timeline
    ) -> Candidates | None:
        """A long table may stack the close, the high and the low as if they were tickers."""
        if selection.ticker is None or self._dates is None or line.seconds is None:
            return None
        all_seconds, own_seconds = self._dates.seconds, line.seconds

        def values(ticker: str) -> Floats:
            keep = self.panel.select(ticker).keep
            cells = self._table.grid.column(chosen.position, self._table.rows[keep])
            dated = pd.Series(parse_numbers(cells, found.decimal_mark).values, all_seconds[keep])
            return np.asarray(dated[~dated.index.duplicated(keep="last")].reindex(own_seconds), np.float64)

        return stacked_fields(selection.ticker, self.panel.tickers, values)


def _dates(table: Table, columns: DateColumns, order: str | None) -> Dates | None:
    """None if the cells only look like dates: they lack a year, or are of another calendar."""
    dates = parse_dates(date_cells(table.grid, columns, table.rows), order)
    if not dates.valid.any():
        return None
    clocks = table.schema.times + [c for c in table.schema.numbers if table.header.roles[c] is Role.TIME]
    clocks = [c for c in clocks if not any(says(table.header.fields[c], side) for side in ("high", "low"))]
    if not clocks or np.nanmax(dates.seconds % DAY) > 0:
        return dates
    clock = min(clocks, key=lambda column: abs(column - columns[-1]))
    return replace(dates, seconds=dates.seconds + parse_times(table.grid.column(clock, table.rows)))


def _dates_beside(table: Table, position: int) -> DateColumns:
    """Series that stand side by side may each have their own dates, to their left."""
    found, sample = table.schema, sample_rows(table.rows)
    first = found.dates[0]
    for dates in sorted((dates for dates in found.dates if dates[0] < position), reverse=True):
        if dates == first:
            break
        low, high = sorted((dates[0], first[0]))
        if any(low < column < high for column in found.numbers):
            cells = table.grid.column(dates[0], sample)
            if len(set(cells.tolist())) > 0.9 * (cells != b"").sum():
                return dates
    return first
