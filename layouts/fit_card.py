"""A fit on the page: its verdict in a line, its table and its matrix; and below them, every figure."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.data.wording import counted, joined
from sv_core.estimation.derived import DERIVED, reported
from sv_core.estimation.reading.comparison import (
    fit_label,
    measures_of,
    qualifiers,
    unsettled,
    why_they_differ,
)
from sv_core.estimation.record import AT_LOWER, AT_UPPER, FIXED, LOOSE, UNIDENTIFIED
from sv_core.estimation.result import FitResult
from sv_core.estimation.support import PRIOR
from sv_core.model.catalogue import TABLE_1_AS_PRINTED
from sv_core.model.params import Params
from sv_core.model.quantities import QUANTITIES

from .figures.correlations import correlation_figure
from .figures.style import Figure
from .parts import (
    aria,
    button,
    card,
    chart,
    file_button,
    fold,
    sentences,
    symbol,
    table,
    term,
    titled,
    with_subscripts,
)
from .units import signed

DOWNLOADS = {"csv": "Table CSV", "tex": "LaTeX", "json": "Fit JSON", "html": "Report"}

_WHICH_TO_USE = (
    "GMM matches the two curves, so it describes the leverage and the memory as the charts show them. The "
    "Bayesian fit and the likelihood match each return given those before, so use them for time scales, forecasts "
    "and risk. If the model were exactly true, all would agree within their intervals."
)
_NOTES = {
    AT_LOWER: (
        "at its floor",
        "The fit may not go lower, and the data would take it further. Read it as a limit.",
    ),
    AT_UPPER: (
        "at its ceiling",
        "The fit may not go higher, and the data would take it further. Read it as a limit.",
    ),
    LOOSE: ("loose", "The data barely constrain this parameter. Read its interval, and not its estimate."),
    UNIDENTIFIED: (
        "not identified",
        "The data say nothing of this parameter, so any value would do as well.",
    ),
}
_AWAITED = html.Span(className="awaited", role="img", **aria(label="Still to come"))


def first_screen(readings: Component) -> list[Component]:
    """Until there is a fit, the sliders' readings take the table's place."""
    introduction = html.P(
        [
            "Move the sliders to bring the blue lines onto the grey dots, or press Fit to have it done for you.",
            button("New to the model? Start here", "lesson", "start", id="start-here", className="quiet"),
        ],
        id="introduction",
    )
    awaited = html.Div(
        [
            html.H2("No fit yet"),
            html.P("Fit puts its estimates with their intervals on the left, and their correlations here."),
        ],
        id="fit-awaited",
        className="card",
    )
    matrix = chart(
        "correlation",
        "Correlations of the errors",
        caption=html.Span(id="correlation-meaning", role="status"),
        size="matrix",
    )
    results = [html.Div(id="fit-table", className="card"), html.Div(matrix, id="fit-correlation")]
    return [
        html.Div([introduction, html.Div(id="fit-verdict", role="status")], className="verdict-line"),
        html.Div([*results, html.Div(id="forecast-line"), readings, awaited], className="fit-body"),
    ]


def details_card() -> Component:
    saves = [
        button(label, "download", kind, id=f"download-{kind}", className="quiet")
        for kind, label in DOWNLOADS.items()
    ]
    apply = button("Move sliders here", "applyFit", id="apply-fit", className="quiet")
    actions = [
        html.Div([apply, *saves], id="fit-actions", className="actions"),
        file_button("open-fit", "Open a saved fit", "quiet"),
    ]
    return card(
        titled("The fit in full", id="fit-chosen"), [html.Div(id="fit-others")], actions, id="fit-card"
    )


def verdict_line(fit: FitResult, pending: bool, stale: bool, measures: str | None) -> Component:
    """`measures` is what is now in use beside the closes."""
    words: list[Any]
    if stale:
        tone = "caution stale"
        words = [
            f"This fit is of {fit.data.origin}, so it is left off the charts. "
            "Bring those data back, or press Fit for these."
        ]
    elif pending:
        tone = ""
        rest = (
            "Its intervals and correlations follow from the bootstrap."
            if awaits_bootstrap(fit, pending)
            else "Checking its curves…"
        )
        words = [f"The fit is drawn in pink, and the sliders have its values. {rest}"]
    elif not fit.trustworthy:
        tone, words = "problem", [html.Strong(fit.verdict), _to_findings("See why")]
    elif measures is not None and fit.estimator.uses_filter and measures != (used := measures_of(fit)):
        change = (
            f"the closes alone. Press Fit to use the {measures} too"
            if measures
            else f"the {used}, now switched off. Press Fit for the closes alone"
        )
        tone, words = "caution", [f"This fit used {change}."]
    else:
        tone, state = _state(fit)
        words = [html.Strong("The fit converged."), " ", *state]
        words += [
            _to_findings(counted(len(fit.warnings), "reservation") if fit.warnings else "What it found")
        ]
    return html.Div(words, className=f"message {tone}")


def _to_findings(label: str) -> Component:
    return button(f"{label} ↓", "reveal", "fit-findings", className="quiet onward")


def _state(fit: FitResult) -> tuple[str, list[Any]]:
    """With its tone. GMM finds a ν at its floor and a loose τ_Z on nearly every index, and one step helps with each."""
    if not fit.estimator.errors_hold:
        return "caution", [
            "Its intervals are the paper's own, and far too narrow.",
            _step("Fit by GMM", "method=gmm"),
        ]
    notes = fit.table["note"]
    is_floored = notes["nu"] == AT_LOWER and fit.options.highest_moment == 4
    usual = [*["ν is at its floor"] * is_floored, *["τ_Z is loose"] * (notes["tau_z"] in (LOOSE, AT_UPPER))]
    if fit.estimator.matches_curves and usual:
        words = html.Span(with_subscripts(f"As is usual for GMM, {joined(usual)}."))
        if is_floored:
            return "sound", [words, _step("Fit absolute returns to free ν", "power=1")]
        return "sound", [words, _step("Try the Bayesian fit, which times it better", "method=bayes")]
    if fit.warnings:
        return "caution", [html.Span(with_subscripts(fit.warnings[0]), className="clipped")]
    return "sound", ["It raised no doubt."]


def _step(label: str, change: str) -> Component:
    return button(label, "fitBy", change, id="next-step", className="quiet")


def awaits_bootstrap(fit: FitResult, pending: bool) -> bool:
    """Its asymptotic intervals and correlations are then not shown, since they can differ even in sign."""
    return pending and fit.estimator.has_bootstrap and fit.options.bootstrap > 0


def _references(fit: FitResult, with_paper: bool, truth: Params | None) -> dict[str, dict[str, float]]:
    columns = (
        {"The paper": {name: value for name, (value, _) in TABLE_1_AS_PRINTED.items()}} if with_paper else {}
    )
    if truth:
        values = reported(truth.as_dict(), fit.options.formula) | {"nu_z": truth.shape_z}
        columns["Truth"] = {name: value for name, value in values.items() if value is not None}
    return columns


def _names(fits: Sequence[FitResult]) -> list[str]:
    return [name for name in QUANTITIES if any(name in fit.table.index for fit in fits)]


def _name(name: str) -> Component:
    quantity = QUANTITIES[name]
    words = quantity.title.removesuffix(" (an addition)")
    return html.Span(
        [
            symbol(name),
            html.Span(words),
            html.Small(quantity.shown_unit * (name != "shock_dof"), className="muted"),
        ],
        className="quantity",
    )


def estimates(
    fits: Mapping[str, FitResult],
    with_paper: bool = False,
    truth: Params | None = None,
    pending: bool = False,
) -> Component:
    """The fit in force comes first. The others' keys are for their buttons."""
    first, *_ = columns = list(fits.values())
    references, awaited = _references(first, with_paper, truth), awaits_bootstrap(first, pending) and first
    rows = []
    for name in (name for name in _names(columns) if name not in DERIVED):
        true_value = references.get("Truth", {}).get(name)
        cells = [cell for fit in columns for cell in _cells(fit, name, true_value, fit is awaited)]
        beside = [html.Td(signed(values[name]) if name in values else "") for values in references.values()]
        rows.append(html.Tr([html.Th(_name(name), scope="row"), *cells, *beside]))
    head = [html.Th(html.H2(titled("Estimates", first.data.name, id="fit-series")), scope="col")]
    for key, fit in fits.items():
        use = (
            None
            if fit is first
            else button(
                "Use", "useFit", key, className="quiet", title="Draw this fit, and move the sliders to it"
            )
        )
        head += [
            html.Th([html.Strong(fit.estimator.title), use], scope="col"),
            html.Th(
                term("95% interval", fit.errors_in_words) if fit is not awaited else "95% interval",
                scope="col",
                className="interval",
            ),
        ]
    head += [html.Th(name, scope="col") for name in references]
    made = [_made_with(fit, fit is awaited) for fit in columns]
    cells = [html.Td(with_subscripts(words), colSpan=2) for words in made]
    options = [html.Tr([html.Td(), *cells], className="qualifiers")] * any(made)
    element = html.Table(
        [html.Thead([html.Tr(head), *options]), html.Tbody(rows)],
        className="estimates" + " several" * (len(fits) > 1),
    )
    return html.Div(element, className="scroller", tabIndex=0, role="group", **aria(label="Estimates"))


def _made_with(fit: FitResult, awaited: bool) -> str:
    """Its options, and any doubt about all of its intervals."""
    is_narrow = fit.uncertainty == "asymptotic" and not awaited
    doubts = ["not reliable"] if not (fit.trustworthy or awaited) else ["intervals too narrow"] * is_narrow
    return ", ".join([*qualifiers(fit), *doubts])


def _cells(fit: FitResult, name: str, truth: float | None, awaited: bool) -> list[Component]:
    """The estimate and its interval. Only an estimate that the data support is bold."""
    if name not in fit.table.index:
        return [html.Td(), html.Td()]
    (value, lower, upper), note = fit.interval(name), fit.table["note"][name]
    number = signed(value, "#.3g")
    if note == FIXED or awaited:
        return [html.Td(number), html.Td("held fixed" if note == FIXED else _AWAITED, className="interval")]
    vague = unsettled(fit, name)
    is_firm = fit.trustworthy and fit.support[name] != PRIOR and name != "mu"
    remarks = [vague or (term(*_NOTES[note]) if note in _NOTES else "")]
    if truth is not None and not lower - 1e-12 <= truth <= upper + 1e-12:
        remarks.append("misses the truth")
    ends = " to ".join(signed(end, "#.3g" if name.startswith("nu") else "#.2g") for end in (lower, upper))
    return [
        html.Td("?" if vague else html.Strong(number) if is_firm else number),
        html.Td([ends, *(html.Small(remark) for remark in remarks if remark)], className="interval"),
    ]


def others_to_set_beside(others: Mapping[str, FitResult], beside: Sequence[str]) -> Component:
    toggles = [
        button(
            html.Span(with_subscripts(fit_label(fit))),
            "setBeside",
            key,
            **aria(pressed=str(key in beside).lower()),
        )
        for key, fit in others.items()
    ]
    return html.Div([html.Span("Set beside it:"), *toggles] if others else [], className="switches beside-it")


def matrix(fit: FitResult, pending: bool = False) -> tuple[Figure, str]:
    """With its caption."""
    if awaits_bootstrap(fit, pending):
        return correlation_figure(
            fit, blank=True
        ), f"They come from {fit.options.bootstrap} refits to simulated samples, which are under way."
    grey = " A grey one cannot be told from zero." * bool(fit.correlation_noise)
    return correlation_figure(
        fit
    ), f"Near ±1, the data cannot tell two parameters apart. Click a cell for its meaning.{grey}"


def matrix_card(fit: FitResult, name: str = "correlation") -> Component:
    """Where no cell can be clicked."""
    figure, caption = matrix(fit)
    return chart(
        name,
        f"Correlations: {fit.estimator.title}",
        figure,
        caption.replace(" Click a cell for its meaning.", ""),
        "bare square",
    )


def details(fits: Sequence[FitResult], with_paper: bool = False, truth: Params | None = None) -> list[Any]:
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

    beside = {
        title: {name: signed(value) for name, value in values.items()}
        for title, values in _references(fits[0], False, truth).items()
    }
    if with_paper:
        beside["The paper's Table 1"] = {
            name: f"{signed(value)} ± {error:g}" for name, (value, error) in TABLE_1_AS_PRINTED.items()
        }
    rows = [
        [
            _name(name),
            *(cell(fit, name) for fit in fits),
            *(column.get(name, "") for column in beside.values()),
        ]
        for name in _names(fits)
    ]
    head = ["Estimate (95% interval)", *(html.Span(with_subscripts(fit_label(fit))) for fit in fits), *beside]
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
