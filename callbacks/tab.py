"""A tab's declaration, from which its panel, its callbacks and its settings for the scripts follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from ..layouts.controls import Control, Menu, TextBox
from ..layouts.figures.style import Trace
from ..layouts.figures.thinning import thin_charts
from ..layouts.parts import button, card, job_status, message
from ..layouts.static import static
from ..service import turns
from ..service.tasks import Task
from .context import Context
from .question import Question
from .wiring import Answer, Request, answer, background_job, forward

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

    def component(self) -> Component:
        return button(self.label, "download", self.key, id=f"download-{self.key}", className="quiet")


@dataclass(frozen=True)
class Draft:
    """What a slider's move changes on a tab."""

    charts: Mapping[str, Sequence[Trace]] = field(default_factory=dict)
    """By a chart's name. Each scatter trace that has a `meta` gives its points to the one on the page with that
    `meta`. No trace is added, and the axes and the legend hold still."""
    parts: Sequence[Component] = ()
    """Each from `parts.live`. It replaces what the part of that name holds."""


@dataclass(frozen=True)
class Tab:
    """The page asks for a tab's answer while the tab is in view, whenever its question changes."""

    key: str
    """One word. It names the tab in links and in element ids."""
    title: str
    answer: Callable[[Question], list[Any] | Answer]
    """The components of KEY-content. An `SVError` becomes a message above the last answer."""
    reads: tuple[str, ...] = ("selection", "params")
    """The inputs of `svdash.inputs` (assets/tabs.js) in its question, beside its controls and its job's result.

    The id of another tab's control is an input too.
    """
    controls: Sequence[Control] = ()
    source: Menu | None = None
    """A `source_menu` among the controls. The question then holds "params" and, unless it is turned down, "fit".

    See `Question.subject` and `Question.beside`.
    """
    draft: Callable[[Question], Draft] | None = None
    """The answer during a drag, in some ten milliseconds. The whole answer follows when the hand stops."""
    tools: Callable[[], list[Any]] = list
    """Further components for the row of controls."""
    job: Job | None = None
    downloads: Sequence[Download] = ()
    report: Callable[[Question], list[Any]] | None = None
    """Its sections of the HTML report."""
    body: Callable[[], list[Any]] | None = None
    """A layout of its own, which places the controls, the job's button, the downloads and the targets."""
    targets: Sequence[str] = ()
    """With a `body`: the "id.property" of each value in the `Answer` that `answer` then returns."""
    further_questions: Mapping[str, Callable[[Question], dict[str, Any]]] = field(default_factory=dict)
    """Replies to `svdash.data.ask(name, ...)` from the tab's own script."""
    events: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By handler in `svdash.on`: the "id.property" sources that it hears of."""
    redrawn_by_sliders: Mapping[str, Sequence[str]] | None = None
    """For a tab that a script keeps live: the values of controls with which a slider's move asks anew."""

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
            start = button(self.job.label, "runJob", self.key, id=f"{self.key}-button", className="primary")
            row += [start, job_status(self.key)]
        if self.downloads:
            row.append(html.Div([file.component() for file in self.downloads], className="actions downloads"))
        content = html.Div(message("Working…", "empty"), id=f"{self.key}-content", className="stack content")
        return [*([html.Div(row, className="row tab-controls")] if row else []), problem, content]

    def settings(self) -> dict[str, Any]:
        job = self.job
        return {
            "reads": self.reads,
            "controls": [control.id for control in self.controls],
            "source": self.source and self.source.id,
            "job": job and {"noun": job.noun, "reads": job.reads, "keepsPartial": job.keeps_partial},
            "downloads": [file.key for file in self.downloads],
            "within": self.within,
            "drafts": self.draft is not None,
            "inReport": self.report is not None,
            "redrawnBySliders": self.redrawn_by_sliders,
        }

    def register(self, app: Dash, context: Context) -> None:
        targets = list(self.targets) or [f"{self.key}-content.children"]
        answer(app, self.key, targets, partial(self._respond, context))
        for name, respond in self.further_questions.items():
            answer(app, name, [], partial(_reply, context, respond))
        if self.job:
            background_job(app, self.key, self.job.task)
        boxes = [f"{control.id}.value" for control in self.controls if isinstance(control, TextBox)]
        for handler, sources in {"controlChanged": boxes, **self.events}.items():
            if sources:
                forward(app, handler, list(sources))

    def _respond(self, context: Context, request: Request) -> Answer:
        def compute() -> Answer:
            shown = self.answer(Question(context, request))
            whole = shown if isinstance(shown, Answer) else Answer([shown])
            return Answer([*map(static, thin_charts(whole.shown, request.get("zoom")))], whole.reply)

        turn = turns.slow_tabs if self.redrawn_by_sliders is None else turns.main_charts
        if self.job:
            with turn:
                whole = compute()
        else:
            # A class that opens one lesson or link asks the same question many times over.
            whole = context.remember([self.key, request | {"id": None, "screen": None}], compute, turn)
        if self.draft is None:
            return whole
        return Answer(whole.shown, whole.reply | {"scene": context.scenes.add(self.key, request)})


def _reply(context: Context, respond: Callable[[Question], dict[str, Any]], request: Request) -> Answer:
    return Answer(reply=respond(Question(context, request)))
