"""The job board: which jobs wait, which run, and who still wants them.

A job is named by its content, so identical requests share one. Each request holds a secret ticket, which
its polls keep alive; a job stops when its last ticket is cancelled or lapses. Whoever holds a job gives
signs of life, so that a crash anywhere shows as silence.
"""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

from .settings import Settings
from .store import Store

TICKET_SECONDS = 15.0
RUNNING_SILENCE_SECONDS = 8.0
WAITING_SILENCE_SECONDS = 20.0
_RENEW_SECONDS = 3.0
_MAX_TICKETS = 1000

LOST = "The job stopped unexpectedly. Try again."
UNANSWERED = "No worker took the job. Try again, or tell whoever runs this server."
WAITED_TOO_LONG = "The job waited too long for its turn. Try again when the server is less busy."


class QueueFullError(Exception):
    """No more jobs may wait."""


@dataclass
class Entry:
    run: str
    """Tells this attempt from an earlier one at the same job."""
    since: float
    heard: float
    running: bool = False
    failure: str | None = None
    tickets: dict[str, float] = field(default_factory=dict)

    @property
    def waiting(self) -> bool:
        return not self.running and self.failure is None

    def fail(self, message: str) -> None:
        self.running, self.failure = False, message


Entries = dict[str, Entry]
Status = dict[str, Any]
"""`state` is "working" (with `message`, `fraction` and perhaps `partial`), "done" (`result`) or "failed"."""


def failed(message: str) -> Status:
    return {"state": "failed", "message": message}


class Board:
    def __init__(self, store: Store, settings: Settings) -> None:
        self.store, self.settings = store, settings

    def _read(self, now: float) -> Entries:
        """The entries in order of arrival, with what has lapsed by now struck out."""
        entries = {job: Entry(**entry) for job, entry in self.store.get("board") or []}
        for entry in entries.values():
            entry.tickets = {
                ticket: seen for ticket, seen in entry.tickets.items() if now - seen < TICKET_SECONDS
            }
            if entry.running and now - entry.heard > RUNNING_SILENCE_SECONDS:
                entry.fail(LOST)
            elif entry.waiting and now - entry.heard > WAITING_SILENCE_SECONDS:
                entry.fail(UNANSWERED)
            elif (
                entry.waiting and now - entry.since > 3 * self.settings.job_seconds + WAITING_SILENCE_SECONDS
            ):
                entry.fail(WAITED_TOO_LONG)
        return {job: entry for job, entry in entries.items() if entry.tickets or entry.running}

    @contextmanager
    def _edit(self) -> Iterator[tuple[Entries, float]]:
        with self.store.locked():
            now = self.store.now()
            entries = self._read(now)
            yield entries, now
            self.store.set("board", [(job, asdict(entry)) for job, entry in entries.items()])

    def entries(self) -> Entries:
        return self._read(self.store.now())

    def join(self, job: str, ticket: str) -> str | None:
        """Ask for a job. If nobody has yet, the caller must hand on the new run that this returns."""
        with self._edit() as (entries, now):
            if self.store.get(f"result:{job}") is not None:
                return None
            entry = entries.get(job)
            if entry and len(entry.tickets) >= _MAX_TICKETS:
                raise QueueFullError
            if entry and entry.failure is None:
                entry.tickets[ticket] = now
                return None
            waiting = sum(other.waiting for other in entries.values())
            idle = max(0, self.settings.jobs - sum(other.running for other in entries.values()))
            if waiting >= self.settings.queue + idle:
                raise QueueFullError
            tickets = entries.pop(job).tickets if entry else {}
            entries[job] = Entry(secrets.token_hex(8), now, now, tickets=tickets | {ticket: now})
            return entries[job].run

    def leave(self, job: str, ticket: str) -> None:
        with self._edit() as (entries, _):
            if job in entries:
                entries[job].tickets.pop(ticket, None)

    def status(self, job: str, ticket: str) -> Status:
        """Where a job stands. Asking keeps the ticket alive."""
        now = self.store.now()
        entries = self._read(now)
        entry = entries.get(job)
        if entry is None or entry.failure or ticket not in entry.tickets:
            result = self.store.get(f"result:{job}")
            if result is None:
                return failed(entry.failure if entry and entry.failure else LOST)
            return {"state": "done", "result": result}
        if now - entry.tickets[ticket] > _RENEW_SECONDS:
            with self._edit() as (fresh, now):
                if job in fresh and ticket in fresh[job].tickets:
                    fresh[job].tickets[ticket] = now
        if entry.running:
            progress = self.store.get(f"progress:{entry.run}") or {"fraction": 0, "message": "Starting"}
            return {"state": "working", **progress}
        ahead = [name for name, other in entries.items() if other.waiting].index(job)
        place = f"{ahead} ahead of you" if ahead else "you are next"
        return {"state": "working", "fraction": 0, "message": f"Waiting for a free core: {place}"}

    def start(self, job: str, run: str, slots: int | None = None) -> bool:
        """Mark a waiting run as running; with `slots`, only while fewer than that many are."""
        with self._edit() as (entries, now):
            entry = entries.get(job)
            if entry is None or entry.run != run or not entry.waiting:
                return False
            if slots is not None and sum(other.running for other in entries.values()) >= slots:
                return False
            entry.running, entry.heard = True, now
            return True

    def vouch(self, runs: set[str], whole_queue: bool = False) -> None:
        """Give a sign of life for these runs; a worker on a shared queue also does so for all that wait."""
        with self._edit() as (entries, now):
            for entry in entries.values():
                if entry.run in runs or (whole_queue and entry.waiting):
                    entry.heard = now

    def wanted(self, job: str, run: str) -> bool:
        entry = self.entries().get(job)
        return entry is not None and entry.run == run and entry.running and bool(entry.tickets)

    def report(self, run: str, progress: dict[str, Any]) -> None:
        self.store.set(f"progress:{run}", progress)

    def finish(self, job: str, run: str, outcome: Status) -> None:
        """Only results are kept: a failure is told to those who wait now, and the next request starts anew."""
        self.store.delete(f"progress:{run}")
        if outcome["state"] == "done":
            self.store.set(f"result:{job}", outcome["result"])
        with self._edit() as (entries, _):
            if job in entries and entries[job].run == run:
                if outcome["state"] == "done":
                    del entries[job]
                else:
                    entries[job].fail(outcome["message"])
