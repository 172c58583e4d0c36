"""The three ways in which the page's script and the server talk.

The script calls the callbacks of questions and jobs itself, so their own ids name no component.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update

from sv_core.errors import ParameterError, SVError

from ..layouts.figures.screen import Screen, suited
from ..layouts.units import in_symbols
from ..service.failures import UNEXPECTED, log_failure
from ..service.inputs import mapping
from ..service.series import SeriesMissingError
from ..service.tasks import Task

Request = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    shown: list[Any] = field(default_factory=list)
    """One value for each target."""
    reply: dict[str, Any] = field(default_factory=dict)


def _split(address: str) -> tuple[str, str]:
    identifier, name = address.split(".")
    return identifier, name


def answer(app: Dash, name: str, targets: list[str], respond: Callable[[Request], Answer]) -> None:
    """Answer the script's `svdash.ask(name, ...)`, and set the targets, each written "id.property".

    Every request gets a reply. After an error the targets stay as they were.
    """

    def callback(request: Any) -> list[Any]:
        try:
            result = respond(mapping("request", request))
            return [result.reply | {"id": request.get("id")}, *suited(result.shown, Screen.of(request))]
        except SeriesMissingError:
            failure = {
                "missing": True,
                "error": "The server keeps losing this series. Try again in a moment.",
            }
        except ParameterError as error:
            failure = {"error": in_symbols(str(error))}
        except SVError as error:
            failure = {"error": str(error)}
        except Exception as error:
            log_failure(error)
            failure = {"error": UNEXPECTED}
        return [
            failure | {"id": request.get("id") if isinstance(request, dict) else None},
            *[no_update] * len(targets),
        ]

    outputs = [Output(*_split(target)) for target in (f"{name}-reply.data", *targets)]
    app.callback(outputs, Input(f"{name}-request", "data"), prevent_initial_call=True)(callback)


def background_job(app: Dash, name: str, task: Task) -> None:
    """Run `task` in a job process when the script calls `svdash.jobs.start(name, ...)`."""
    app.callback(
        Output(f"{name}-outcome", "data"),
        Input(f"{name}-trigger", "data"),
        State(f"{name}-order", "data"),
        background=True,
        progress=[Output(f"{name}-progress", "data")],
        cancel=Input(f"{name}-cancel", "n_clicks"),
        prevent_initial_call=True,
    )(task)


def forward(app: Dash, handler: str, sources: list[str], at_load: bool = False) -> None:
    """Tell the script's `svdash.on[handler](id, value)` whenever one of the sources changes."""
    app.clientside_callback(
        ClientsideFunction("svdash", handler),
        [Input(*_split(source)) for source in sources],
        prevent_initial_call=not at_load,
    )
