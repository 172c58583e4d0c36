"""Many fits at once: several series, or the windows of one."""

import html
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .checks import shown, whole_number
from .data.index_dates import index_dates
from .data.intake import observe
from .data.series import SeriesData
from .data.wording import counted
from .errors import DataError, SVError, caught_doubts, warn
from .estimation.answer import CHECKS
from .estimation.fitting import fit
from .estimation.options import FitOptions
from .estimation.reading.windows import window_words
from .estimation.result import FitResult
from .estimation.windows import window_name, window_slices
from .export.fit_table import (
    FAILED,
    failed_row,
    interval_digits,
    legend,
    many_csv,
    many_latex,
    marked,
    remarks,
    row_of,
    shown_parameters,
    table_of,
)
from .model.quantities import QUANTITIES
from .output import encodable, written
from .parallel import as_finished, cores
from .phrases import rounded
from .progress import Progress, progress_bar

_DOUBTS_QUOTED = 3


@dataclass(frozen=True, eq=False)
class ManyFits:
    """The fits of `fit_many` or `fit_windows`. `fits[name]` is one of them.

    Attributes:
        table: A row for each series, by name and in the order given. A column for each parameter, with time
            in years, and NAME_lower and NAME_upper for its 95% interval. Then `trustworthy`, `grade`,
            `verdict`, `notes` on single parameters, `warnings`, `method`, `errors`, `first_date`,
            `last_date` and the number of `returns`. `unsettled` names the parameters whose `support` is
            "prior", with spaces between. Fits by GMM add the first and the last lag of each curve that they
            matched. A series that could not be fitted has the grade "failed", no numbers, and the reason as
            its verdict.
        results: The `FitResult` of each series that was fitted, by name.
        reasons: Why each other series was not, by name.
        notes: Sentences on the batch, such as what windows of this length can tell.

    >>> import sv_core as sv
    >>> fits = sv.fit_many({"Nasdaq": sv.load_sample("nasdaq"), "short": [0.01, -0.02]}, bootstrap=0)
    >>> fits["Nasdaq"].data.count, list(fits.reasons)
    (5030, ['short'])
    """

    table: pd.DataFrame
    results: dict[Hashable, FitResult]
    reasons: dict[Hashable, str]
    notes: list[str] = field(default_factory=list)

    def __getitem__(self, name: Hashable) -> FitResult:
        if name in self.reasons:
            raise DataError(f"{shown(name)} was not fitted. {self.reasons[name]}")
        return self.results[name]

    def to_csv(self, path: str | Path | None = None) -> str:
        """The table as CSV that Excel opens. With a `path`, it is written there too."""
        return written(many_csv(self.table), path)

    def to_latex(self, path: str | Path | None = None) -> str:
        """The estimates over their intervals, as LaTeX that needs no package. With a `path`, it is written too."""
        return written(many_latex(self.table, self.notes), path)

    def _brief(self) -> tuple[pd.DataFrame, list[str]]:
        """Each estimate with its interval, and the sentences that go under them."""
        table = self.table
        columns = {
            QUANTITIES[name].symbol: [_cell(row, name) for _, row in table.iterrows()]
            for name in shown_parameters(table)
        }
        lines = ["Estimates with 95% intervals; times are in years.", *legend(table), *self.notes]
        lines += [f"{name}: {said}." for name, row in table.iterrows() if (said := remarks(row))]
        for name, row in table[table["grade"] != "sound"].iterrows():
            said = "Not fitted. " if row["grade"] == FAILED else ""
            sentences = re.split(r"(?<=\.) ", f"{row['verdict']} {row['warnings']}".rstrip())
            lines.append(f"{name}: {said}{' '.join(dict.fromkeys(sentences))}")
        return pd.DataFrame({"grade": table["grade"].to_numpy(), **columns}, table.index.rename(None)), lines

    def summary(self) -> str:
        """The table and every doubt, as text."""
        brief, lines = self._brief()
        return "\n".join([brief.to_string(), "", lines[0], *(f"- {line}" for line in lines[1:])])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        brief, lines = self._brief()
        items = "".join(f"<li>{html.escape(line)}</li>" for line in lines[1:])
        body = f"{brief.to_html()}<p>{lines[0]}</p><ul>{items}</ul>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'  # a name's dollar signs stay text


def _cell(row: pd.Series, name: str) -> str:
    value, low, high = row[name], row[f"{name}_lower"], row[f"{name}_upper"]
    if pd.isna(value):
        return ""
    digits = interval_digits(name)
    return marked(row, name, rounded(value, 3)) + (
        "" if low == high else f" [{rounded(low, digits)}, {rounded(high, digits)}]"
    )


def fit_many(
    series: Any,
    method: str = "gmm",
    *,
    processes: int | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> ManyFits:
    """Fit several series, over the cores. Each result is the one that `fit` gives for that series.

    A series that cannot be fitted gets a row with the reason, and stops nothing. A script needs no main guard.

    Parameters
    ----------
    series
        A mapping from names to series, or a list of series, each of which is whatever `fit` takes: log
        returns in decimals, or a `SeriesData`. Or a DataFrame with a column of log returns for each series,
        whose empty cells are left out, with a warning if they lie between returns; its dates may be the index
        or a column. For a file or a DataFrame of prices, pass `read_all` of it.
    method
        The estimator, as in `fit`.
    processes
        How many fits run at once. The default is the number of cores that this process may use.
    progress
        A function of (fraction, message), told of each finished fit. By default a bar shows if standard
        error is a terminal; True or False decides.
    options
        Further arguments of `fit`, such as `bootstrap=0`, for every series. A range in `leave_out` applies to
        those that have returns in it.

    Returns
    -------
    ManyFits
        `.table` has a row for each series, and `.results` the whole fits.

    >>> import sv_core as sv
    >>> fits = sv.fit_many({name: sv.load_sample(name) for name in ("nasdaq", "wti")}, bootstrap=0)
    >>> list(fits.table.index), bool(fits.table.loc["nasdaq", "rho_xy"] < 0)
    (['nasdaq', 'wti'], True)
    """
    options = {name: value for name, value in options.items() if value is not None} | {"method": method}
    # A wrong option is the call's fault, not each series'.
    ranges = FitOptions.from_dict({name: options[name] for name in options if name not in CHECKS}).leave_out
    count = cores() if processes is None else whole_number("processes", processes, 1, 1024)
    named, gaps = _named(series)
    names, outcomes = list(named), {}
    with progress_bar(progress) as tell:
        tell(0.0, f"Fitted 0 of {len(names):,}")
        for position, outcome in as_finished(
            partial(_attempt, options | {"leave_out": ranges}, gaps), list(named.items()), count
        ):
            outcomes[position] = outcome
            tell(len(outcomes) / len(names), f"Fitted {len(outcomes):,} of {len(names):,}")

    fits = {name: outcomes[at][0] for at, name in enumerate(names)}
    doubts = [f"{name}: {gap}" for name, gap in gaps.items()]
    doubts += [f"{name}: {doubt}" for position, name in enumerate(names) for doubt in outcomes[position][1]]
    if doubts:
        more = f" And {len(doubts) - _DOUBTS_QUOTED:,} more: see the table's warnings."
        warn(" ".join(doubts[:_DOUBTS_QUOTED]) + (more if len(doubts) > _DOUBTS_QUOTED else ""))
    rows = {n: failed_row(n, one) if isinstance(one, str) else row_of(n, one) for n, one in fits.items()}
    for name, gap in gaps.items():
        rows[name]["verdict"] += f" {gap}"
    notes = []
    if gaps:
        notes.append(
            f"Empty cells between returns were left out of {len(gaps):,} of the columns, first "
            f"{shown(str(next(iter(gaps))))}."
        )
    results = {name: one for name, one in fits.items() if not isinstance(one, str)}
    for first, last in sorted(set(ranges).difference(*(one.options.leave_out for one in results.values()))):
        notes.append(f"No fit has returns from {first} to {last} to leave out.")
    return ManyFits(
        table_of(rows.values()),
        results,
        {name: one for name, one in fits.items() if isinstance(one, str)},
        notes,
    )


def fit_windows(
    returns: Any, years: float = 8, step_years: float | None = None, method: str = "gmm", **options: Any
) -> ManyFits:
    """Fit successive or rolling windows of one series, to see whether its parameters have changed.

    Parameters
    ----------
    returns
        Log returns in decimals, oldest first, or a `SeriesData`.
    years
        The length of each window, at the series' periods per year. It must hold 500 returns, or 60 for "bayes".
    step_years
        How far each window starts after the one before. By default they follow each other without overlap.
        The last window ends with the series, so some of the first returns may be left out.
    method
        The estimator, as in `fit`.
    options
        Further arguments of `fit_many` and `fit`.

    Returns
    -------
    ManyFits
        A row for each window, named by its dates. `.notes` says what windows of this length can tell.

    >>> import sv_core as sv
    >>> fits = sv.fit_windows(sv.load_sample("nasdaq"), years=10, step_years=5, bootstrap=0)
    >>> len(fits.table), fits.notes[0]
    (3, 'Each window holds 2,500 returns, or 10 years.')
    """
    data = observe(returns, options.get("periods_per_year"))
    labels = data.labels if data.dates is None else data.dates
    least = FitOptions.from_dict({"method": method}).estimator.least_returns
    slices = window_slices(len(data), data.periods_per_year, years, step_years, least)
    windows = [
        returns.between(*returns.returns.index[rows][[0, -1]])
        if isinstance(returns, SeriesData)
        else pd.Series(data.values[rows], labels[rows])
        for rows in slices
    ]
    named = dict(zip(distinct(window_name(labels, rows) for rows in slices), windows, strict=True))
    options["periods_per_year"] = data.periods_per_year
    fits = fit_many(named, method, **options)
    notes = [*window_words(fits.table, years, step_years), *fits.notes]
    if slices[0].start:
        notes.append(f"No window holds the first {counted(slices[0].start, 'return')}.")
    return replace(fits, notes=notes)


def _attempt(
    options: dict[str, Any], gaps: dict[Hashable, str], named: tuple[Hashable, Any]
) -> tuple[FitResult | str, list[str]]:
    """The fit or the reason why there is none, and what it warned of. A reader's error may stand for a series."""
    name, returns = named
    if isinstance(returns, SVError):
        return str(returns), []
    with caught_doubts() as doubts:
        try:
            own: dict[str, Any] = options | {"leave_out": ranges_within(returns, options["leave_out"])}
            if name in gaps:  # a doubt about the data, which the verdict weighs as it does any other
                returns = observe(returns, options.get("periods_per_year"))
                returns = replace(returns, doubts=(gaps[name], *returns.doubts))
            result = fit(returns, **own)
        except SVError as error:
            return str(error), []
        except Exception as error:
            return (
                f"The fit failed unexpectedly ({type(error).__name__}). Fit this series alone to see where.",
                [],
            )
    return replace(result, data=replace(result.data, name=encodable(result.data.name or str(name)))), doubts


def ranges_within(returns: Any, ranges: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """Those of a batch's ranges of dates in which this series has returns. A fit would refuse any other."""
    if not ranges:
        return []
    with caught_doubts():  # the fit has its own say
        data = observe(returns)
    return [one for one in ranges if replace(data, leave_out=(one,)).left_out.any()]


def _named(series: Any) -> tuple[dict[Hashable, Any], dict[Hashable, str]]:
    """The series by name, and a warning for each that has gaps."""
    gaps = {}
    if isinstance(series, pd.DataFrame):
        frame = _dated(series)
        columns = [column for _, column in frame.items()]
        named = dict(zip(distinct(frame.columns), (column.dropna() for column in columns), strict=True))
        counts = zip(named, map(_count_gaps, columns), strict=True)
        gaps = {name: _gap_warning(count) for name, count in counts if count}
    elif isinstance(series, Mapping):
        named = dict(series)
    elif (
        isinstance(series, Iterable) and not isinstance(series, str | bytes) and not hasattr(series, "shape")
    ):
        listed = list(series)
        names = (getattr(one, "name", None) or f"Series {at}" for at, one in enumerate(listed, start=1))
        named = dict(zip(distinct(names), listed, strict=True))
    else:
        raise DataError(
            "fit_many takes a mapping from names to series, a list of series, or a DataFrame with a column "
            f"for each; got {type(series).__name__}. For one series, use fit."
        )
    if not named:
        raise DataError("There are no series to fit. Give fit_many at least one.")
    if all(map(pd.api.types.is_number, named.values())):
        raise DataError("These are the numbers of one series, not several series. Use fit.")
    return named, gaps


def _dated(frame: pd.DataFrame) -> pd.DataFrame:
    """With its first column of dates, if it has one, as the index."""
    for name, column in frame.items():
        if not pd.api.types.is_float_dtype(column) and index_dates(pd.Index(column)) is not None:
            return frame.drop(columns=[name]).set_axis(pd.Index(column))
    return frame


def _count_gaps(column: pd.Series) -> int:
    """The runs of empty cells between two returns."""
    return int((np.diff(np.flatnonzero(column.notna())) > 1).sum())


def _gap_warning(count: int) -> str:
    return (
        f"Its column has {counted(count, 'gap')} of empty cells between returns. If they come from differencing "
        "prices with missing days, the move across each gap is lost. Pass `read_all` of the prices instead, or "
        "drop each column's missing prices before taking its differences."
    )


def distinct(names: Iterable[Hashable]) -> list[Hashable]:
    """A repeated name gets a number, so that no series hides another."""
    taken: dict[Hashable, None] = {}
    for name in names:
        candidate, number = name, 1
        while candidate in taken:
            number += 1
            candidate = f"{name} ({number})"
        taken[candidate] = None
    return list(taken)
