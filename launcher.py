"""The `svdash` command: it serves the page, runs a worker, or hands over to the core's commands."""

import argparse
import gc
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from sv_core.checks import shown
from sv_core.cli import add_commands
from sv_core.cli.files import telling_doubts
from sv_core.data.options import READING_OPTIONS
from sv_core.declarations import add_flags, from_flags
from sv_core.errors import SVError
from sv_core.output import spell_out_symbols, write_text
from sv_core.version import __version__

_DEFAULT_PORT = 8050
_SITE_HELP = "write the page as one file, with live sliders and no server"
_LESSONS_HELP = "put the lessons in this text file before the built-in ones"
_WARM_UP_DELAY = 2.0
"""Seconds, so that the first page has the cores to itself."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("svdash", description="Without a command, serve the dashboard.")
    parser.add_argument("--version", action="version", version=f"svdash {__version__}")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument(
        "--port", type=int, help=f"0 takes any free port (default: the variable PORT, or {_DEFAULT_PORT})"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open the page")
    parser.add_argument(
        "--data", nargs="+", metavar="FILE", help="offer these series to everyone who opens the page"
    )
    parser.add_argument("--lessons", nargs="+", metavar="FILE", help=_LESSONS_HELP)
    parser.set_defaults(run=_serve, html_report=_html_report)
    commands = parser.add_subparsers(title="commands")
    add_commands(commands)
    site = commands.add_parser("site", help=_SITE_HELP, description=_SITE_HELP)
    site.add_argument(
        "files", nargs="*", metavar="FILE", help="tables of prices or returns (default: the paper's sample)"
    )
    site.add_argument("--html", required=True, type=Path, metavar="OUT", help="the file to write")
    site.add_argument(
        "--lessons", action="append", default=argparse.SUPPRESS, metavar="FILE", help=_LESSONS_HELP
    )
    add_flags(
        site.add_argument_group("reading (each is decided from each file unless given)"), READING_OPTIONS
    )
    site.set_defaults(run=telling_doubts(_write_site))
    commands.add_parser("worker", help="run background jobs from the Redis at REDIS_URL").set_defaults(
        run=_work
    )
    return parser


def _usual_port() -> int:
    text = os.environ.get("PORT", "").strip() or str(_DEFAULT_PORT)
    if not (text.isascii() and text.isdecimal() and len(text) <= 5 and int(text) <= 65535):
        raise SVError(f"PORT must be a number up to 65535; got {shown(text)}. Correct it, or give --port.")
    return int(text)


def _html_report(data: Any, fits: Any) -> str:
    from .callbacks.html_report import report_of

    return report_of(data, fits)


def _write_site(arguments: argparse.Namespace) -> None:
    from sv_core.cli.several import check_outputs
    from sv_core.progress import progress_bar

    from .callbacks.handout.file import handout_page
    from .callbacks.material import Material
    from .service.own_series import read_files

    files, lessons = [*(arguments.data or []), *arguments.files], arguments.lessons or []
    check_outputs([arguments.html], [*files, *lessons])
    series = read_files(files, **from_flags(arguments, READING_OPTIONS))
    material = Material.read(series, lessons)
    _say_what_was_read(series)
    with progress_bar() as progress:
        page = handout_page(material, progress, print)
    write_text(arguments.html, page)
    print(f"Wrote {arguments.html} ({len(page.encode()) / 1e6:.1f} MB).")


def _say_what_was_read(series: dict[str, Any]) -> None:
    from sv_core.data.account import account_text
    from sv_core.data.series import account

    for key, data in series.items():
        print(f"{account_text(account(data))}\nLinks name it as sample={key}.\n")


def _check_material(arguments: argparse.Namespace) -> None:
    """Before anything is served. The job processes find the files in the environment."""
    from .callbacks.material import served_material
    from .service.own_series import DATA, LESSONS, own_series

    for variable, files in ((DATA, arguments.data), (LESSONS, arguments.lessons)):
        if files:
            os.environ[variable] = os.pathsep.join(files)
    served_material()
    _say_what_was_read(own_series())


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        reason = getattr(error, "strerror", None) or error
        raise SVError(
            f"Cannot listen on {host}, port {port}: {reason}. Choose another with --port or --host."
        ) from None


def _serve(arguments: argparse.Namespace) -> None:
    # The server's threads already share the cores; a linear-algebra pool in each would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments.data or arguments.lessons or os.environ.keys() & {"SVDASH_DATA", "SVDASH_LESSONS"}:
        _check_material(arguments)
    listener = _listen(arguments.host, _usual_port() if arguments.port is None else arguments.port)
    import waitress

    from .service import turns
    from .service.connections import connection_settings
    from .service.head_start import HeadStart
    from .service.limits import MAX_REQUEST_BYTES
    from .service.settings import Settings

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns whenever a request waits
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # a container's first process has no default for it
    settings = Settings.from_environment()
    front = HeadStart(prefix := settings.url_prefix or "/")
    web = waitress.create_server(
        front,
        sockets=[listener],
        threads=turns.THREADS,
        asyncore_use_poll=True,
        max_request_body_size=MAX_REQUEST_BYTES,
        **connection_settings(settings.jobs),
    )
    serving = threading.Thread(target=web.run, daemon=True)
    serving.start()
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(arguments.host, arguments.host)
    host = f"[{host}]" if ":" in host else host
    address = f"http://{host}:{listener.getsockname()[1]}{prefix}"
    if not arguments.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with _never_collected():
        from .app import jobs, server
        from .callbacks.share import SERVES_NETWORK
        from .service.series import sample_data
    server.config[SERVES_NETWORK] = arguments.host == "0.0.0.0"
    front.hand_over_to(server)
    with suppress(KeyboardInterrupt):
        print(f"svdash is at {address} (Ctrl-C stops it)", flush=True)
        sample_data("sp500")  # the first page will ask for it
        serving.join(_WARM_UP_DELAY)
        with suppress(OSError):  # a fit will say so if no process can start
            jobs.warm_up()
        while serving.is_alive():
            serving.join(1)  # on Windows, Ctrl-C cannot end a wait without a limit


@contextmanager
def _never_collected() -> Iterator[None]:
    """What is imported stays for good, so the garbage collector need not search it, now or later."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _work(arguments: argparse.Namespace) -> None:
    from .service.board import Board
    from .service.celery_queue import CeleryQueue
    from .service.settings import Settings
    from .service.store import open_store

    settings = Settings.from_environment()
    if not settings.redis_url:
        raise SVError("A worker takes its jobs from Redis. Set REDIS_URL, as in redis://localhost:6379/0.")
    print(f"svdash worker: up to {settings.jobs} jobs at once (Ctrl-C stops it)", flush=True)
    CeleryQueue(Board(open_store(settings), settings)).work()


def main(argv: list[str] | None = None) -> int:
    spell_out_symbols(otherwise="backslashreplace")
    arguments = _parser().parse_args(argv)
    try:
        arguments.run(arguments)
        print(end="", flush=True)  # unlike sys.stdout.flush, this works under pythonw too
    except SVError as error:
        print(f"svdash: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader of a pipe, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
