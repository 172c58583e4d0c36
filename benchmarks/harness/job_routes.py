"""svdash with three more routes, by which a client without a browser reaches a web process's job manager.

The page starts its jobs through Dash's renderer, whose requests are Dash's own business. Run this file as
`app.py` is run, or serve `harness.job_routes:server`.
"""

import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import flask

from svdash.app import app, jobs, server
from svdash.callbacks.profiles import allowed_job
from svdash.callbacks.tabs import TABS_AND_CARDS
from svdash.launcher import main
from svdash.service.tasks import fit_job, task_name

_TASKS = {"fit": fit_job, "allowed": allowed_job} | {
    key: tab.job.task for key, tab in TABS_AND_CARDS.items() if tab.job
}
_PREFIX = f"{app.config.routes_pathname_prefix}jobs"


@server.post(f"{_PREFIX}/start/<name>")
def start(name: str) -> flask.Response:
    task, order = task_name(_TASKS[name]), flask.request.get_json()["order"]
    return flask.jsonify(jobs.start(jobs.handle_for(task, order), task, order))


@server.get(f"{_PREFIX}/status/<handle>")
def status(handle: str) -> flask.Response:
    return flask.jsonify(jobs.status(handle))


@server.post(f"{_PREFIX}/cancel/<handle>")
def cancel(handle: str) -> flask.Response:
    jobs.terminate_job(handle)
    return flask.jsonify(None)


if __name__ == "__main__":
    sys.exit(main())
