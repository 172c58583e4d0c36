"""Builds the Dash app. `app:server` is its WSGI application, and `python app.py` serves it."""

if not __package__:  # run as a script, or imported as `app` by a WSGI server
    from checkout import register

    register()

    if __name__ == "__main__":
        from svdash.launcher import main

        raise SystemExit(main())

from pathlib import Path
from urllib.parse import quote

from dash import Dash

from sv_core.data.limits import MAX_FILE_BYTES
from svdash.callbacks.registry import build_page
from svdash.layouts.toolbar import MAX_FILES, MAX_TOTAL_BYTES
from svdash.service.board import Board
from svdash.service.head_start import PAGE_OPENING
from svdash.service.headers import START_RENDERER
from svdash.service.http import harden
from svdash.service.limits import MAX_REQUEST_BYTES
from svdash.service.manager import JobManager
from svdash.service.settings import Settings
from svdash.service.store import open_store

_ASSETS = Path(__file__).with_name("assets")
_INDEX = (
    PAGE_OPENING
    + """{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}</head>
<body><noscript>svdash needs JavaScript.</noscript>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""
)


def create_app(manager: JobManager) -> Dash:
    dashboard = Dash(
        __name__,
        assets_folder=str(_ASSETS),
        assets_ignore=r"\.js$",  # main.mjs imports them, and a module that Dash linked too would run twice
        title="svdash: two-factor stochastic volatility",
        update_title=None,
        url_base_pathname=manager.board.settings.url_prefix,
        background_callback_manager=manager,
        suppress_callback_exceptions=True,  # a tab's graphs exist only once it has been opened
        shared_storage=None,
        add_log_handler=False,
    )
    dashboard.renderer = START_RENDERER
    # Inline, since Chromium fetches a linked icon again whenever a slider rewrites the address.
    icon = "data:image/svg+xml," + quote((_ASSETS / "icon.svg").read_text())
    dashboard.index_string = _INDEX.replace("ICON", icon)
    limits = {
        "maxFileBytes": MAX_FILE_BYTES,
        "maxFiles": MAX_FILES,
        "maxTotalBytes": MAX_TOTAL_BYTES,
        "maxRequestBytes": MAX_REQUEST_BYTES,
    }
    build_page(dashboard, manager.board.store, limits)
    harden(dashboard, manager)
    return dashboard


settings = Settings.from_environment()
jobs = JobManager(Board(open_store(settings), settings))
app = create_app(jobs)
server = app.server
