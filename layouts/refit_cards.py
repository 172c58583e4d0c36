"""Refits beside their fit, as the two cards of the Sensitivity tab and the report show them."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.exploration.stability import CHANGED, MOVES, STANDS, TOPICS, UNTOLD
from sv_core.exploration.stability_words import dates_in_words

from .controls import TextBox
from .figures.refits import intervals_figure
from .parts import box, button, chart, field, message, sentences, with_subscripts

Ranges = Sequence[tuple[str, str]]

NO_CHECK_YET = (
    "An interval shows chance alone, and takes the fit's assumptions for granted. This refits without the stormiest "
    "month and on each half of the sample, and says which answers stand. GMM is also refitted on other lags and with "
    "the other power, and the other methods with a tail exponent for each factor and with the closes alone."
)
HOW_TO_LEAVE_OUT = "Drag across the returns, or type the dates, to see the estimates with and without them."
UNDATED = "This series has no dates, so none can be left out. Give the file a date column."
OTHER_DATA = "These refits are of other data than those in use. Run them again."
OTHER_FIT = "The page has another fit now. These refits are of the earlier one, so run them again."

VERDICTS = {STANDS: "stands", MOVES: "moves", CHANGED: "changed over time", UNTOLD: "not judged"}
_MOST_ROWS, _LONGEST_DATES = 9, 1000


class DatesBox(TextBox):
    """With room for several ranges of dates. Its text belongs to the series in use."""

    def component(self) -> Component:
        return field(self.label, box(self.id, placeholder=self.placeholder, longest=_LONGEST_DATES), "dates")

    def settings(self) -> dict[str, Any]:
        return {"initial": "", "pattern": f"^.{{1,{_LONGEST_DATES}}}$", "ofSeries": True}

    def parse(self, value: Any) -> str:
        return str(value or "").strip()


def as_typed(ranges: Ranges) -> str:
    return ", ".join(first if first == last else f"{first} to {last}" for first, last in ranges)


def _panel(key: str, answer: Mapping[str, Any]) -> Component:
    topic, verdict = TOPICS[TOPICS.index(answer["topic"])], VERDICTS[answer["verdict"]]
    rows = answer["rows"][:_MOST_ROWS]
    panel = chart(
        f"{key}-{topic}",
        str(answer["title"]),
        intervals_figure({**answer, "rows": rows}),
        with_subscripts(str(answer["sentence"])),
        f"bare refit rows-{len(rows)}",
    )
    heading = panel.children[0].children[0]
    heading.children = [heading.children, " ", html.Small(verdict, className=f"verdict {answer['verdict']}")]
    return panel


def comparison(key: str, result: Mapping[str, Any], stale: str = "", offer: Any = None) -> list[Any]:
    """`result` is a `Robustness.as_dict` with its `subject`. `stale` says why it no longer holds."""
    answers = result["answers"][: len(TOPICS)]
    verdicts = {answer["verdict"] for answer in answers}
    is_shaken = verdicts & {MOVES, CHANGED} or not result["trusted"]
    tone = "caution" if is_shaken else "sound" if STANDS in verdicts else "empty"
    summary = with_subscripts(str(result["summary"]))
    key_to_marks = "Each bar is a 95% interval. A hollow dot rests on the prior, a bound or a doubtful fit."
    about = [
        html.P(f"{result['subject']}. {key_to_marks} {result['rule']}"),
        sentences(map(str, result["notes"])),
    ]
    panels = [*(_panel(key, answer) for answer in answers), html.Div(about, className="caption")]
    body = [
        message(summary, f"{tone} gist"),
        *([offer] if offer else []),
        html.Div(panels, className="refits"),
    ]
    if stale:
        return [message(stale, "caution stale"), html.Div(body, className="stack outdated")]
    return body


def suggestions(month: tuple[str, str] | None, false_prints: Ranges) -> Component:
    offers = (
        [button(f"The stormiest month, {dates_in_words([month])}", "leaveOut", as_typed([month]))]
        if month
        else []
    )
    if false_prints:
        count = len(false_prints)
        named = f"The false print of {false_prints[0][0]}" if count == 1 else f"The {count} false prints"
        offers.insert(0, button(named, "leaveOut", as_typed(false_prints), id="leaveout-prints"))
    return html.Div(
        [html.Span("Or leave out:", className="caption"), *offers], className="actions suggestions"
    )


def adoption(tried: Ranges, in_force: Ranges, fitting: bool) -> Component | None:
    """The way to make the refit the page's own, and the way back."""
    if fitting:
        return html.Div("The page is being fitted…", className="caption", role="status")
    parts: list[Any] = []
    if tried and tried != in_force:
        label = "Fit the page without these dates"
        parts.append(button(label, "fitWithout", as_typed(tried), id="leaveout-adopt"))
    if in_force:
        parts.append(html.Span(f"The page's fit leaves out {dates_in_words(in_force)}."))
        parts.append(button("Fit all dates again", "fitWithout", id="leaveout-undo", className="quiet"))
    return html.Div(parts, className="actions suggestions") if parts else None
