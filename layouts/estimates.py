"""The table of estimates: as the first screen shows it, and in full."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.estimation.derived import DERIVED, reported
from sv_core.estimation.reading.comparison import (
    NO_SLOW_FACTOR,
    differences,
    fit_label,
    fit_names,
    unsettled,
    why_they_differ,
)
from sv_core.estimation.reading.latex_tables import Reference
from sv_core.estimation.record import AT_LOWER, AT_UPPER, FIXED, LOOSE, UNIDENTIFIED
from sv_core.estimation.result import FitResult
from sv_core.estimation.support import PRIOR
from sv_core.model.catalogue import TABLE_1_AS_PRINTED
from sv_core.model.params import Params
from sv_core.model.quantities import QUANTITIES

from .parts import (
    aria,
    button,
    fold,
    sentences,
    symbol,
    table,
    term,
    titled,
    with_subscripts,
)
from .units import signed

_WHICH_TO_USE = (
    "GMM matches the two curves, so it describes the leverage and the memory as the charts show them. The "
    "Bayesian fit and the likelihood match each return given those before, so use them for time scales, forecasts "
    "and risk. If the model were exactly true, all would agree within their intervals."
)
_LIMIT = "The fit may not go {}, and the data would take it further. Read it as a limit."
_NOTES = {
    AT_LOWER: ("at its floor", _LIMIT.format("lower")),
    AT_UPPER: ("at its ceiling", _LIMIT.format("higher")),
    LOOSE: ("loose", "The data barely constrain this parameter. Read its interval, and not its estimate."),
    UNIDENTIFIED: (
        "not identified",
        "The data say nothing of this parameter, so any value would do as well.",
    ),
}
_PAPER = "The paper"
_USE = "Draw this fit, and move the sliders to it"
_AWAITED = html.Span(className="awaited", role="img", **aria(label="Still to come"))


def awaits_bootstrap(fit: FitResult, pending: bool) -> bool:
    """Its asymptotic intervals and correlations are then not shown, since they can differ even in sign."""
    return (
        pending
        and fit.estimator.has_bootstrap
        and fit.options.bootstrap > 0
        and fit.uncertainty == "asymptotic"
    )


def references(fit: FitResult, with_paper: bool, truth: Params | None) -> dict[str, Reference]:
    """The columns that stand beside the fits."""
    columns: dict[str, Reference] = {_PAPER: TABLE_1_AS_PRINTED} if with_paper else {}
    if truth:
        values = reported(truth.as_dict(), fit.options.formula) | {"nu_z": truth.shape_z}
        columns["Truth"] = {name: (value, None) for name, value in values.items() if value is not None}
    return columns


def _reference(column: Reference, name: str, with_error: bool) -> str:
    if name not in column:
        return ""
    value, error = column[name]
    return signed(value) + (f" ± {error:g}" if error and with_error else "")


def _names(fits: Sequence[FitResult]) -> list[str]:
    return [name for name in QUANTITIES if any(name in fit.table.index for fit in fits)]


def _name(name: str) -> Component:
    quantity = QUANTITIES[name]
    words = quantity.title.removesuffix(" (an addition)")
    unit = html.Small(quantity.shown_unit * (name != "shock_dof"), className="muted")
    return html.Span([symbol(name), html.Span(words), unit], className="quantity")


def estimates_table(
    fits: Mapping[str, FitResult],
    with_paper: bool = False,
    truth: Params | None = None,
    pending: bool = False,
    as_printed: bool = False,
) -> Component:
    """The fit in force comes first. The others' keys are for their buttons. `as_printed` adds the paper's errors."""
    first, *_ = columns = list(fits.values())
    known, awaited = references(first, with_paper, truth), awaits_bootstrap(first, pending) and first
    rows = []
    for name in (name for name in _names(columns) if name not in DERIVED):
        true_value = known.get("Truth", {}).get(name, [None])[0]
        cells = [cell for fit in columns for cell in _cells(fit, name, true_value, fit is awaited)]
        beside = [html.Td(_reference(column, name, as_printed)) for column in known.values()]
        rows.append(html.Tr([html.Th(_name(name), scope="row"), *cells, *beside]))
    head = [html.Th(html.H2(titled("Estimates", first.data.name, id="fit-series")), scope="col")]
    for key, fit in fits.items():
        use = None if fit is first else button("Use", "useFit", key, className="quiet", title=_USE)
        interval = "95% interval" if fit is awaited else term("95% interval", fit.errors_in_words)
        head.append(html.Th([html.Strong(fit.estimator.title), use], scope="col"))
        head.append(html.Th(interval, scope="col", className="interval"))
    to_lesson = button(_PAPER, "lesson", "paper", className="quiet", title="Reproduce the paper's result")
    head += [html.Th(to_lesson if name == _PAPER and not as_printed else name, scope="col") for name in known]
    made = [
        _made_with(fit, own, fit is awaited) for fit, own in zip(columns, differences(columns), strict=True)
    ]
    cells = [html.Td(with_subscripts(words), colSpan=2) for words in made]
    options = [html.Tr([html.Td(), *cells], className="qualifiers")] * any(made)
    element = html.Table(
        [html.Thead([html.Tr(head), *options]), html.Tbody(rows)],
        className="estimates" + " several" * (len(fits) > 1),
    )
    return html.Div(element, className="scroller", tabIndex=0, role="group", **aria(label="Estimates"))


def _made_with(fit: FitResult, options: list[str], awaited: bool) -> str:
    """Its options, and any doubt about all of its intervals."""
    is_narrow = fit.uncertainty == "asymptotic" and not awaited
    doubts = ["not reliable"] if not (fit.trustworthy or awaited) else ["intervals too narrow"] * is_narrow
    return ", ".join([*options, *doubts])


def _cells(fit: FitResult, name: str, truth: float | None, awaited: bool) -> list[Component]:
    """The estimate and its interval. Only an estimate that the data support is bold."""
    if name not in fit.table.index:
        return [html.Td(), html.Td()]
    (value, lower, upper), note = fit.interval(name), fit.table["note"][name]
    number = signed(value, "#.3g")
    if note == FIXED or awaited:
        return [html.Td(number), html.Td("held fixed" if note == FIXED else _AWAITED, className="interval")]
    if (vague := unsettled(fit, name)) == NO_SLOW_FACTOR:
        return [html.Td("–"), html.Td(vague, className="interval")]
    is_firm = fit.trustworthy and fit.support[name] != PRIOR
    remarks = [vague or (term(*_NOTES[note]) if note in _NOTES else "")]
    if truth is not None and not lower - 1e-12 <= truth <= upper + 1e-12:
        remarks.append("misses the truth")
    ends = " to ".join(
        signed(round(end, 5), "#.3g" if name.startswith("nu") else "#.2g") for end in (lower, upper)
    )
    return [
        html.Td("?" if vague else html.Strong(number) if is_firm else number),
        html.Td([ends, *(html.Small(remark) for remark in remarks if remark)], className="interval"),
    ]


def others_to_set_beside(
    first: FitResult, others: Mapping[str, FitResult], beside: Sequence[str], lacks_one_factor: bool
) -> Component:
    """The one-factor fit is offered before it is made."""
    names = dict(zip(others, fit_names([first, *others.values()])[1:], strict=True))
    if lacks_one_factor:
        names["one_factor"] = f"{first.estimator.title}, one factor"
    toggles = [
        button(
            html.Span(with_subscripts(name)),
            "setBeside",
            key,
            title=name,
            **aria(pressed=str(key in beside).lower()),
        )
        for key, name in names.items()
    ]
    return html.Div([html.Span("Compare with:"), *toggles] if names else [], className="switches beside-it")


def estimates_in_full(
    fits: Sequence[FitResult], with_paper: bool = False, truth: Params | None = None
) -> list[Any]:
    """Every row with its standard error, and how each fit was made."""

    def cell(fit: FitResult, name: str) -> Any:
        if name not in fit.table.index:
            return ""
        value, lower, upper = (signed(figure, "#.3g") for figure in fit.interval(name))
        error = signed(fit.table["std_error"][name], "#.2g")
        return [
            f"{unsettled(fit, name) or value} ({lower} to {upper})",
            html.Small(f"standard error {error}", className="muted"),
        ]

    beside = references(fits[0], with_paper, truth)
    rows = [
        [
            _name(name),
            *(cell(fit, name) for fit in fits),
            *(_reference(column, name, True) for column in beside.values()),
        ]
        for name in _names(fits)
    ]
    head = ["Estimate (95% interval)", *(html.Span(with_subscripts(fit_label(fit))) for fit in fits)]
    head += [f"{name}'s Table 1" if name == _PAPER else name for name in beside]
    notes: list[Any] = [html.P(_WHICH_TO_USE)]
    for fit in fits:
        about = [fit.method_in_words, fit.errors_in_words]
        if fit.options.formula == "exact" and fit.matched:
            about.append("With the exact leverage, the leverage time is the fast time scale itself.")
        if fit is not fits[0]:  # whose verdict stands with its findings
            about += [fit.verdict, *fit.warnings]
        notes.append(html.Div([html.Strong(with_subscripts(fit_label(fit))), sentences(about)]))
    return [
        html.P(with_subscripts(why_they_differ(fits)), className="comparison"),
        fold(
            "Standard errors and derived rows",
            [table("Every row", head, rows)],
            className="notes",
            id="fit-rows",
        ),
        fold("How it was made", notes, className="notes", id="fit-method"),
    ]
