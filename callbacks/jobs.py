"""Jobs: Dash's background callbacks, and the clientside callbacks that tell the scripts of Dash's events."""

from dash import ClientsideFunction, Dash, Input, Output, State

from ..service.tasks import Task


def background_job(app: Dash, name: str, task: Task, interval: int = 250) -> None:
    """Run `task` in a job process when assets/core/jobs.js puts an order in the store NAME-order."""
    app.callback(
        Output(f"{name}-outcome", "data"),
        Input(f"{name}-order", "data"),
        background=True,
        interval=interval,
        progress=[Output(f"{name}-progress", "data")],
        running=[
            (Output(f"{name}-button", "disabled"), True, False),
            (Output(f"{name}-bar", "hidden"), False, True),
            (Output(f"{name}-cancel", "hidden"), False, True),
        ],
        cancel=Input(f"{name}-cancel", "n_clicks"),
        prevent_initial_call=True,
    )(task)
    # Two listeners, since Dash holds one that waits for the outcome until the job ends.
    listen(
        app,
        "jobProgressed",
        Input(f"{name}-progress", "data"),
        Input(f"{name}-bar", "hidden"),
        State(f"{name}-bar", "id"),
    )
    listen(app, "jobEnded", Input(f"{name}-outcome", "data"), State(f"{name}-bar", "id"))


def listen(app: Dash, listener: str, *sources: Input | State, at_load: bool = False) -> None:
    """Call the function of this name in the scripts' `listeners`, with the sources' values."""
    app.clientside_callback(
        ClientsideFunction("svdash", listener), *sources, prevent_initial_call=not at_load
    )
