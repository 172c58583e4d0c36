"""Fits to one series as LaTeX: their estimates, and the first one's correlation matrix."""

from collections.abc import Mapping, Sequence

from ...data.wording import joined
from ...latex import latex_interval, latex_number, latex_table, latex_text, shortened
from ...model.quantities import QUANTITIES
from ..record import FIXED, FitRecord
from .comparison import NO_SLOW_FACTOR, fit_label, fit_names, unsettled
from .description import errors_in_words, method_in_words
from .verdict import HEADLINES

Reference = Mapping[str, tuple[float, float | None]]
"""Values from elsewhere, such as the paper's, each with its standard error if it has one."""

_FITS_A_TABLE, _LONGEST_NAME = 3, 30


def fits_latex(fits: Sequence[FitRecord], references: Mapping[str, Reference] | None = None) -> str:
    """LaTeX cannot break a table, so many fits become several."""
    first, names = fits[0], fit_names(fits)
    series = shortened(first.data.name, _LONGEST_NAME) or "the series"
    label = f"{series} {fit_label(first)}"
    if len(fits) == 1 and not references:
        tables = [_alone(first, f"Estimates for {series}.", f"{label} estimates")]
    else:
        columns = list(enumerate(zip(names, fits, strict=True), start=1))
        tables = [
            _side_by_side(
                dict(columns[at : at + _FITS_A_TABLE]),
                {} if at else references or {},
                f"Estimates for {series}{', continued' * bool(at)}.",
                f"{label} estimates {at + 1 if at else ''}",
            )
            for at in range(0, len(fits), _FITS_A_TABLE)
        ]
    return "\n".join([*tables, _matrix(first, series, f"{label} correlations")])


def _symbol(name: str) -> str:
    return f"${QUANTITIES[name].latex}$"


def _about(fit: FitRecord) -> list[str]:
    return [method_in_words(fit), errors_in_words(fit), HEADLINES[fit.grade]]


def _sample(fit: FitRecord) -> str:
    return f"{fit.data.with_dates(shortened(fit.data.name, 200) or 'Log returns')}."


def _alone(fit: FitRecord, caption: str, label: str) -> str:
    rows = [
        [
            _symbol(name),
            "?" if (vague := unsettled(fit, name)) else f"${latex_number(fit.interval(name)[0], 4)}$",
            f"${latex_number(fit.table['std_error'][name], 2)}$",
            latex_interval(*fit.interval(name)[1:]),
            latex_text(QUANTITIES[name].shown_unit),
            latex_text(vague or fit.table["note"][name]),
        ]
        for name in map(str, fit.table.index)
    ]
    header = ["Parameter", "Estimate", r"Std.\ error", r"95\% interval", "Unit", "Note"]
    notes = [_sample(fit), f"{fit_label(fit)}.", *_about(fit), *fit.warnings]
    return latex_table(caption, "lrrcll", header, rows, label=label, notes=notes)


def _with_error(value: float, error: float | None) -> str:
    return f"${latex_number(value, 3)}$" + (f" (${latex_number(error, 2)}$)" if error else "")


def _cell(fit: FitRecord, name: str) -> tuple[str, str]:
    """Its two lines."""
    if name not in fit.table.index:
        return "", ""
    (value, lower, upper), note = fit.interval(name), fit.table["note"][name]
    if note == FIXED:
        return _with_error(value, None), FIXED
    estimate = unsettled(fit, name) or _with_error(value, fit.table["std_error"][name]) + "$^*$" * bool(note)
    return estimate, "" if estimate == NO_SLOW_FACTOR else latex_interval(lower, upper)


def _side_by_side(
    fits: Mapping[int, tuple[str, FitRecord]], references: Mapping[str, Reference], caption: str, label: str
) -> str:
    rows = []
    for name in (name for name in QUANTITIES if any(name in fit.table.index for _, fit in fits.values())):
        upper, lower = zip(*(_cell(fit, name) for _, fit in fits.values()), strict=True)
        beside = [_with_error(*values[name]) if name in values else "" for values in references.values()]
        unit = latex_text(QUANTITIES[name].shown_unit)
        rows += [[_symbol(name), unit, *upper, *beside], ["", "", *lower, *[""] * len(beside)]]
    titles = [f"({number}) {name}" for number, (name, _) in fits.items()] + [*references]
    width = 0.72 / max(len(titles), 3)
    header = [
        "",
        "Unit",
        *(
            rf"\parbox[b]{{{width:.2f}\linewidth}}{{\centering\strut {latex_text(title)}\strut}}"
            for title in titles
        ),
    ]
    # A sentence that holds for several fits stands once.
    said: dict[str, list[str]] = {}
    for number, (_, fit) in fits.items():
        for sentence in (f"{fit_label(fit)}.", *_about(fit), *fit.warnings, *_starred(fit)):
            said.setdefault(sentence, []).append(f"({number})")
    by_fits: dict[str, list[str]] = {}
    for sentence, numbers in said.items():
        by_fits.setdefault(joined(numbers), []).append(sentence)
    notes = [
        _sample(next(iter(fits.values()))[1]),
        "Each estimate has its standard error in parentheses, and its 95% interval below.",
        *(f"{numbers}: {' '.join(sentences)}" for numbers, sentences in by_fits.items()),
    ]
    return latex_table(caption, "ll" + "c" * len(titles), header, rows, label=label, notes=notes, small=True)


def _starred(fit: FitRecord) -> list[str]:
    return [
        f"*{QUANTITIES[str(name)].symbol} is {note}."
        for name, note in fit.table["note"].items()
        if note not in ("", FIXED) and not unsettled(fit, str(name))
    ]


def _matrix(fit: FitRecord, series: str, label: str) -> str:
    """Its lower triangle, without the parameters that were held."""
    names = [str(name) for name in fit.correlation.index if fit.table["std_error"][name]]

    def cell(row: str, column: str) -> str:
        value = fit.correlation[column][row]
        if names.index(column) > names.index(row):
            return ""
        return f"$({value:z.2f})$" if abs(value) < fit.correlation_noise else f"${value:z.2f}$"

    rows = [[_symbol(row), *(cell(row, column) for column in names)] for row in names]
    notes = [f"{fit_label(fit)}.", errors_in_words(fit)]
    notes += ["A correlation in parentheses cannot be told from zero."] * bool(fit.correlation_noise)
    caption, header = f"Correlations of the errors for {series}.", ["", *map(_symbol, names)]
    return latex_table(caption, "l" + "r" * len(names), header, rows, label=label, notes=notes)
