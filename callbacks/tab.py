"""A tab's declaration, from which its panel, its answers and its settings for the scripts follow."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..layouts.controls import Control
from ..layouts.figures.screen import Screen, suited
from ..layouts.figures.style import Trace
from ..layouts.figures.thinning import thin_charts, thinned_trace
from ..layouts.parts import button, card, job_button, job_status, message
from ..layouts.static import held_by, static
from ..service import turns
from ..service.tasks import Task
from .question import Answer, Question

_DRAFTED = ("x", "y", "text", "customdata", "name", "visible", "showlegend", "line")
CARDS = object()


@dataclass(frozen=True)
class Job:
    """Work that is too slow for a request. Its button has the id KEY-button, where KEY is the tab's."""

    label: str
    """On its button."""
    noun: str
    """As in "The reload interrupted the comparison"."""
    task: Task
    """`NAME_job(report, order)`, a module's own function, run in a job process. It returns JSON.

    `order` holds the tab's controls by id, and the inputs in `reads`. `report` takes `fraction` and `message`,
    or `partial`: a result so far, which the tab shows at once. A result's `files` holds bulky text by
    `Download.key`. It stays in the browser, and comes back only as the `file` of that download's request.
    """
    reads: tuple[str, ...] = ("series",)
    """Inputs, as in `Tab.reads`. "series" is the series in use, for `service.tasks.ordered_series`."""
    keeps_partial: bool = False
    """Whether a partial result outlasts a cancellation or a failure."""


@dataclass(frozen=True)
class Download:
    """A text file, made from the tab's question."""

    key: str
    """Unique on the page. The button has the id download-KEY."""
    label: str
    filename: str
    write: Callable[[Question], str]
    options: Callable[[Question], str] = lambda question: ""
    """What made it, beside the series in use. Both join the file's name."""

    def component(self) -> Component:
        return button(self.label, "download", self.key, id=f"download-{self.key}", className="quiet")


@dataclass(frozen=True)
class Draft:
    """What a slider's move changes on a tab."""

    charts: Mapping[str, Sequence[Trace]] = field(default_factory=dict)
    """By a chart's name. Each scatter trace that has a `meta` gives its points, its name and its line to the one on
    the page with that `meta`. No trace is added, and the axes hold still."""
    parts: Sequence[Component] = ()
    """Each from `parts.live`. It replaces what the part of that name holds."""


@dataclass(frozen=True)
class Tab:
    """The page asks for a tab's answer while the tab is in view, whenever its question changes."""

    key: str
    """One word. It names the tab in links and in element ids."""
    title: str
    answer: Callable[[Question], list[Any] | Answer]
    """The components of KEY-content, or with a `body` any props. An `SVError` shows above the last answer."""
    reads: tuple[str, ...] = ("selection", "params")
    """The `inputs` of assets/core/tabs.js in its question, beside its controls and its job's result.

    The id of another tab's control is an input too.
    """
    controls: Sequence[Control] = ()
    room: str = "model"
    """Or "forecast"."""
    draft: Callable[[Question], Draft] | None = None
    """The answer during a drag, in some ten milliseconds. The whole answer follows when the hand stops."""
    tools: Callable[[], list[Any]] = list
    """Further components for the row of controls."""
    job: Job | None = None
    downloads: Sequence[Download] = ()
    report: Callable[[Question], list[Any]] | None = None
    """Its sections of the HTML report."""
    body: Callable[[], list[Any]] | None = None
    """A layout of its own, which places the controls, the job's button, and the downloads."""
    is_main: bool = False
    """Whether it has a line of its own on the server, so that it never waits for the other tabs."""
    charts: tuple[str, ...] = ()
    """The names of those that a lesson can put right under itself. It takes the first two, unless it names its own."""
    within: str = ""
    """The key of a tab on which this one is a card, with no button of its own. It is in view when that tab is."""

    def panel(self, cards: Sequence["Tab"] = ()) -> list[Any]:
        """A `body` says by `CARDS` where the cards within this tab go."""
        problem = html.Div(id=f"{self.key}-problem", role="alert", className="message problem")
        if self.body:
            held = [card(one.title, one.panel(), id=f"panel-{one.key}") for one in cards]
            return [
                problem,
                *(shown for part in self.body() for shown in (held if part is CARDS else [part])),
            ]
        row = [*(control.component() for control in self.controls), *self.tools()]
        if self.job:
            row += [job_button(self.key, self.job.label, "runJob"), job_status(self.key)]
        if self.downloads:
            row.append(html.Div([file.component() for file in self.downloads], className="actions downloads"))
        content = html.Div(message("Working…", "empty"), id=f"{self.key}-content", className="stack content")
        return [*([html.Div(row, className="row tab-controls")] if row else []), problem, content]

    def settings(self) -> dict[str, Any]:
        job = self.job
        return {
            "reads": self.reads,
            "controls": [control.id for control in self.controls],
            "room": self.room,
            "job": job and {"noun": job.noun, "reads": job.reads, "keepsPartial": job.keeps_partial},
            "downloads": [file.key for file in self.downloads],
            "within": self.within,
            "inReport": self.report is not None,
        }

    def respond(self, question: Question) -> Answer:
        context, request = question.context, question.request

        def compute() -> Answer:
            shown = self.answer(question)
            whole = shown if isinstance(shown, Answer) else Answer({f"{self.key}-content.children": shown})
            props = {
                name: static(thin_charts(value, request.get("zoom"))) for name, value in whole.props.items()
            }
            return Answer(props, whole.reply)

        turn = turns.main_charts if self.is_main else turns.slow_tabs
        if self.job:
            with turn:
                whole = compute()
        else:
            # A class that opens one lesson or link asks the same question many times over.
            whole = context.remember([self.key, request | {"screen": None}], compute, turn)
        if self.draft is None:
            return whole
        return Answer(whole.props, whole.reply | {"scene": context.held_questions.add(self.key, request)})

    def drafted(self, question: Question) -> dict[str, Any]:
        """The reply of api/draft."""
        with nullcontext() if self.is_main else turns.drafts:
            draft = self.draft(question) if self.draft else Draft()
        charts = {}
        for name, traces in draft.charts.items():
            named = [thinned_trace(trace) for trace in traces if "meta" in trace]
            scaled = suited({"data": named, "layout": {}}, Screen.of(question.request))["data"]
            charts[name] = {
                trace["meta"]: {key: trace[key] for key in _DRAFTED if key in trace} for trace in scaled
            }
        return {
            "charts": charts,
            "parts": {getattr(part, "data-live"): held_by(part) for part in draft.parts},
        }
