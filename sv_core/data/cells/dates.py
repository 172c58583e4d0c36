"""A column of dates, read in the one way that suits all of it."""

from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from ...arrays import Floats
from ...errors import DataError
from ..options import DATE_ORDERS
from ..wording import quoted
from .date_shapes import Clock, DateShape, Field, clock_shape, date_shape
from .days import DAY, days_of, disorder, on_weekend, with_day_and_month_swapped
from .numbers import is_number, parse_numbers
from .shapes import Cells, Ints, Mask, by_shape, text_of, whole_numbers

_THAI_ERA, _TAIWANESE_ERA = -543, 1911
_SERIAL = b"00000"
_EXCEL_EPOCH, _MATLAB_EPOCH = -25_569, -719_529
_OTHER_EPOCHS = {"1960": -3_653, "1970": 0, "1904": -24_107}


@dataclass(frozen=True)
class Dates:
    seconds: Floats
    """Since 1970 on the file's own clock, and NaN where the cell is not a date."""
    order: str | None = None
    zoned: bool = False
    """The cells are instants, which may have been moved out of the market's own time zone."""
    numeric: bool = False
    """The cells could as well be plain numbers."""
    notes: list[str] = field(default_factory=list)

    @property
    def valid(self) -> Mask:
        return np.isfinite(self.seconds)


def parse_dates(cells: Cells, order: str | None = None) -> Dates:
    """Read a column. The order that reads most rows wins, and then the one with the steadiest steps."""
    readings, numeric = _calendar_readings(cells)
    on_calendar = any(reading.valid.mean() > 0.9 for reading in readings.values())
    if numeric and not (on_calendar and np.median(np.strings.str_len(cells)) >= len("yyyymmdd")):
        readings |= _numeric_readings(cells)
    counts = {name: int(reading.valid.sum()) for name, reading in readings.items()}
    fits = [name for name in readings if counts[name] >= 0.98 * max(counts.values())]
    costs = {name: _irregularity(readings[name].seconds) for name in fits} if len(fits) > 1 else {fits[0]: 0}
    best = min(fits, key=lambda name: costs[name] - 50 * counts[name] / max(len(cells), 1))
    if order and readings[best].order and order != best:
        if order not in fits:
            example = cells[readings[best].valid & ~readings[order].valid][0]
            raise DataError(
                f"The dates cannot be read {_spoken(order)}: {quoted(text_of(example))} does not fit. "
                f"Choose {' or '.join(_spoken(name) for name in fits if name in DATE_ORDERS)}."
            )
        best = order
    chosen = replace(readings[best], numeric=numeric)
    if fits == ["year_first"]:
        chosen = replace(chosen, order=None)
    if order and chosen.order:
        return chosen
    rivals = [
        name
        for name in fits
        if name in DATE_ORDERS
        and counts[name] >= counts[best]
        and ({name, best} == {"day_first", "month_first"} or costs[name] < costs[best] + 0.1)
        and not np.array_equal(readings[name].seconds, chosen.seconds, equal_nan=True)
    ]
    if rivals and chosen.order:
        note = (
            f"The file cannot tell whether its dates are {_spoken(best)} or {_spoken(rivals[0])}. They were "
            f"read {_spoken(best)}; if that is wrong, set the date order."
        )
        return replace(chosen, notes=[*chosen.notes, note])
    _refuse_mixed_orders(cells, chosen, readings)
    return _with_swaps_undone(chosen)


def parse_times(cells: Cells) -> Floats:
    """Seconds since midnight, from 16:00, 4:00 PM or 160000; zero where the cell is none of them."""
    seconds = np.zeros(len(cells))
    for shape, rows, characters in by_shape(cells):
        if clock := clock_shape(shape):
            seconds[rows] = _seconds(characters, clock)
        elif shape.isdigit() and len(shape) <= 6:
            packed = whole_numbers(characters, (0, len(shape)))
            seconds[rows] = packed // 10_000 * 3600 + packed // 100 % 100 * 60 + packed % 100
    return np.minimum(seconds, DAY - 1)


def _spoken(order: str) -> str:
    return order.replace("_", " ")


def _digits(characters: np.ndarray, place: Field) -> Ints:
    return np.full(len(characters), place) if isinstance(place, int) else whole_numbers(characters, place)


def _seconds(characters: np.ndarray, clock: Clock) -> Ints:
    hour = _digits(characters, clock.hour)
    if clock.afternoon is not None:
        hour = hour % 12 + 12 * clock.afternoon
    seconds = hour * 3600 + _digits(characters, clock.minute) * 60 + _digits(characters, clock.second)
    return np.minimum(seconds, DAY - 1)


def _calendar_readings(cells: Cells) -> tuple[dict[str, Dates], bool]:
    """The column under each date order (or under "fixed", if none is open), and whether it is numeric."""
    groups = [(shape, date_shape(shape), rows, characters) for shape, rows, characters in by_shape(cells)]
    numbers = sum(len(rows) for shape, _, rows, _ in groups if is_number(shape) and shape != _SERIAL)
    serials = sum(len(rows) for shape, _, rows, _ in groups if shape == _SERIAL)
    spelled = sum(len(rows) for shape, layout, rows, _ in groups if layout and not is_number(shape))
    numeric = numbers > spelled or (serials > 0 and spelled < 3 and serials + numbers > spelled)
    # Among real dates, a number is a stray unless it is yyyymmdd or a serial that lost its format.
    dated = [
        (layout, rows, characters)
        for shape, layout, rows, characters in groups
        if layout and (numeric or not is_number(shape) or shape == b"0" * 8)
    ]
    unformatted = np.full(len(cells), np.nan)
    for shape, _, rows, characters in groups:
        if shape == _SERIAL and not numeric:
            unformatted[rows] = whole_numbers(characters, (0, len(shape))) + _EXCEL_EPOCH
    is_open = any(len({*map(layout.readings.get, DATE_ORDERS)}) > 1 for layout, _, _ in dated)
    clock = np.zeros(len(cells))
    for layout, rows, characters in dated:
        if layout.clock:
            clock[rows] = _seconds(characters, layout.clock)
    zoned = any(layout.clock and layout.clock.utc for layout, _, _ in dated)
    # Where the file cannot tell, slashes suggest the American order and other marks the European one.
    slashed = bool(groups) and b"/" in groups[0][0]
    orders = ("month_first", "day_first", "year_first") if slashed else DATE_ORDERS
    readings = {}
    for order in orders if is_open else ("year_first",):
        year, month, day, short = _date_parts(dated, order, len(cells))
        if not is_open and not numeric and day.max(initial=0) == 12 and (month > 12).mean() > 0.3:
            month, day = day, month  # 2024-31-01
        notes = _complete_years(year, month, day, short, order)
        if not numeric:
            year[year > 2400] += _THAI_ERA
        seconds = np.fmin(days_of(year, month, day), unformatted) * DAY + clock
        readings[order if is_open else "fixed"] = Dates(
            seconds, order if is_open else None, zoned, notes=notes
        )
    return readings, numeric


def _date_parts(
    dated: list[tuple[DateShape, Ints, np.ndarray]], order: str, count: int
) -> tuple[Ints, Ints, Ints, Mask]:
    """Each cell's year, month and day under that order, and whether its year has only two digits."""
    year, month, day = np.zeros((3, count), np.int64)
    short = np.zeros(count, bool)
    for layout, rows, characters in dated:
        if places := layout.readings.get(order):
            year[rows] = _digits(characters, places[0]) + layout.era
            month[rows] = (_digits(characters, places[1]) - 1) * layout.months_per_step + 1
            day[rows] = _digits(characters, places[2])
            short[rows] = not layout.era and np.ptp(places[0]) <= 2
    return year, month, day, short


def _complete_years(year: Ints, month: Ints, day: Ints, short: Mask, order: str) -> list[str]:
    """Give short years their century or era, in place. Returns a note on any century that was assumed."""
    possible = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    short = short & possible
    taiwanese = possible & (year >= 100) & (year < 200)
    if order == "year_first" and taiwanese.sum() > 0.01 * len(year):  # and so are those before 100
        year[taiwanese | short] += _TAIWANESE_ERA
    elif (day <= 1).all() and _are_days_of_the_month(year[short], month[short]):
        year[short] = 0
    elif short.any():
        year[short] = _centuries(year[short], month[short], day[short])
        return [f"Two-digit years were read as {year[short].min()} to {year[short].max()}."]
    return []


def _are_days_of_the_month(year: Ints, month: Ints) -> bool:
    """Whether "Nov 04, Nov 05, ..., Dec 02" lacks its years, and not its days."""
    if not len(year) or year.min() < 1 or year.max() > 31 or np.ptp(month) == 0:
        return False
    return bool(((np.diff(year) != 0) & (np.diff(month) == 0)).mean() > 0.5)


def _centuries(year: Ints, month: Ints, day: Ints) -> Ints:
    """Full years that follow on from row to row, and end no later than next year."""
    latest = date.today().year + 1
    steps = (np.diff(year) + 50) % 100 - 50
    if np.abs(steps).max(initial=0) > 10:
        return latest - (latest - year) % 100
    running = year[0] + np.r_[0, np.cumsum(steps)]
    full = running + (latest - running.max()) // 100 * 100
    # A century moves the weekdays, so a series that shuns weekends shows its own.
    weekends = {shift: on_weekend(days_of(full + shift, month, day)).mean() for shift in (0, 100, -100)}
    if weekends[0] > 0.15 and len(year) >= 100 and np.ptp(day) > 20:
        return full + next((shift for shift, share in weekends.items() if share == 0), 0)
    return full


def _numeric_readings(cells: Cells) -> dict[str, Dates]:
    signed = parse_numbers(cells).values
    values = np.where(np.abs(signed) < 9e18, np.abs(signed), np.nan)
    if np.isnan(values).all():
        return {}
    size = float(np.nanmedian(values))
    whole = np.nan_to_num(values).astype(np.int64)
    if size < 2200:  # 1871.1 is October
        hundredths = np.nan_to_num(values % 1 * 100)
        months = np.where(np.abs(hundredths - hundredths.round()) < 1e-6, hundredths.round(), 0)
        month = months.astype(np.int64) if hundredths.any() else np.ones_like(whole)
        return {"years": Dates(days_of(whole, month, 1) * DAY)}
    if size < 80_000:
        return {"serial": _serial_dates(np.where((values > size / 5) & (values < 110_000), values, np.nan))}
    if size < 230_000:
        return {
            "months": Dates(np.where(values == whole, days_of(whole // 100, whole % 100, 1), np.nan) * DAY)
        }
    if 690_000 < size < 770_000:
        days = np.where(np.abs(values - size) < 50_000, values + _MATLAB_EPOCH, np.nan)
        return {"serial": Dates(np.round(days * DAY))}
    if 1.6e7 < size < 2.3e7 and (values % 60 > 0).any():  # 20,200,102 or 2.0200102e7
        return {"packed": Dates(days_of(whole // 10_000, whole // 100 % 100, whole % 100) * DAY)}
    if size < 5e6 or (size < 1e8 and np.nanmax(values % 60) > 0):
        return {}
    # From seconds down to nanoseconds. Well after 1970, each value shows its own unit.
    seconds = signed / 1000.0 ** (np.log10(np.maximum(values, 5e6) / 5e6) // 3)
    if np.nanmin(seconds) < 3e8:
        seconds = signed / 1000.0 ** int(np.log10(size / 5e6) // 3)
    return {"unix": Dates(np.where(np.abs(seconds) < 5e9, seconds, np.nan), zoned=True)}


def _serial_dates(serials: Floats) -> Dates:
    """Day counts from Excel's origin, unless only another program's origin keeps them off weekends."""
    days = np.floor(serials[np.isfinite(serials)])
    if len(days) >= 100 and on_weekend(days + _EXCEL_EPOCH).mean() > 0.15:
        today = (date.today() - date(1970, 1, 1)).days
        for name, epoch in _OTHER_EPOCHS.items():
            if days.max() + epoch <= today and not on_weekend(days + epoch).any():
                note = f"The dates were read as days since the start of {name}, which keeps them on weekdays."
                return Dates(np.round((serials + epoch) * DAY), notes=[note])
    note = "The dates were read as Excel serial numbers."
    return Dates(np.round((serials + _EXCEL_EPOCH) * DAY), notes=[note])


def _irregularity(seconds: Floats) -> float:
    """Near zero for evenly spaced dates in order. Of two even readings, the denser is the likelier."""
    steps = np.abs(np.diff(np.floor(seconds[np.isfinite(seconds)] / DAY)))
    sizes = np.log(steps[steps > 0])
    if not len(sizes):
        return 0.0
    usual = np.median(sizes)
    return float(np.abs(sizes - usual).mean() + 0.03 * usual + 3 * disorder(seconds))


def _refuse_mixed_orders(cells: Cells, dates: Dates, readings: dict[str, Dates]) -> None:
    if dates.numeric or dates.order not in ("day_first", "month_first"):
        return
    other = readings["month_first" if dates.order == "day_first" else "day_first"]
    own, strays = cells[dates.valid & ~other.valid], cells[other.valid & ~dates.valid]
    if len(own) and len(strays) > max(0.02 * len(own), 1):
        raise DataError(
            f"The dates mix day first and month first, as in {quoted(text_of(own[0]))} and "
            f"{quoted(text_of(strays[0]))}, so many of them could be either. Write them all one way."
        )


def _with_swaps_undone(dates: Dates) -> Dates:
    """A spreadsheet set to another country swaps day and month wherever it can, and leaves the rest."""
    seconds, valid = dates.seconds.copy(), dates.valid
    before = disorder(seconds)
    if before < 0.01 or dates.numeric:
        return dates
    days = np.floor(seconds[valid] / DAY).astype(np.int64)
    seconds[valid] += np.nan_to_num(with_day_and_month_swapped(days) - days) * DAY
    if disorder(seconds) > before / 20 or len(days) < 20:
        return dates
    note = (
        "Day and month were swapped in the dates up to the 12th of each month, as happens in a spreadsheet "
        "set to another country. They were swapped back, which puts the rows in order."
    )
    return replace(dates, seconds=seconds, notes=[*dates.notes, note])
