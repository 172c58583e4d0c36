"""The job board: which jobs wait, which run, and who still wants them.

A job is named by its content, so identical requests share one. Each request holds a secret ticket, which
its polls keep alive; a job stops when its last ticket is cancelled or lapses. Runners send heartbeats, so
that a crash anywhere shows as silence.

A runner takes one part of a job at a time. A batch has many parts and any other job has one. A batch goes to
the back of the line whenever one of its parts starts or ends, so no job waits behind all of it.
"""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from sv_core.export.fit_table import Row, failed_row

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


@dataclass(frozen=True)
class Lease:
    """One part of a job, in a runner's hands."""

    job: str
    run: str
    part: int
    of_batch: bool


@dataclass
class Entry:
    run: str
    """Tells this attempt from an earlier one at the same job."""
    since: float
    """When it joined the back of the line."""
    heartbeat: float
    """When a runner last showed that the line is being served."""
    todo: list[int]
    is_batch: bool = False
    active: dict[str, float] = field(default_factory=dict)
    """The last heartbeat of each running part."""
    retried: list[int] = field(default_factory=list)
    failure: str | None = None
    tickets: dict[str, float] = field(default_factory=dict)

    @property
    def running(self) -> int:
        return len(self.active)

    @property
    def waiting(self) -> bool:
        return bool(self.todo and self.tickets)

    def fail(self, message: str) -> None:
        self.todo, self.active, self.failure = [], {}, message

    def lose(self, part: int, now: float) -> None:
        """A batch tries a lost part once more: its user cannot retry just that one."""
        del self.active[str(part)]
        if not self.is_batch:
            self.fail(LOST)
        elif part not in self.retried:
            self.retried.append(part)
            self.todo.insert(0, part)
            self.since = now


Entries = dict[str, Entry]
Status = dict[str, Any]
"""`state` is "working" (with `message`, `fraction` and perhaps `partial`), "done" (`result`) or "failed"."""


def failed(message: str) -> Status:
    return {"state": "failed", "message": message}


class Board:
    def __init__(self, store: Store, settings: Settings) -> None:
        self.store, self.settings = store, settings

    def _read(self, now: float) -> Entries:
        """The entries in the order of the line, with what has lapsed by now struck out."""
        entries = {job: Entry(**entry) for job, entry in self.store.get("board") or []}
        patience = 3 * self.settings.job_seconds + WAITING_SILENCE_SECONDS
        for entry in entries.values():
            entry.tickets = {
                ticket: seen for ticket, seen in entry.tickets.items() if now - seen < TICKET_SECONDS
            }
            for part, heartbeat in list(entry.active.items()):
                if now - heartbeat > RUNNING_SILENCE_SECONDS:
                    entry.lose(int(part), now)
            if entry.waiting and now - entry.heartbeat > WAITING_SILENCE_SECONDS:
                entry.fail(UNANSWERED)
            elif entry.waiting and now - entry.since > patience:
                entry.fail(WAITED_TOO_LONG)
        return {job: entry for job, entry in entries.items() if entry.tickets or entry.running}

    @contextmanager
    def _edit(self) -> Iterator[tuple[Entries, float]]:
        with self.store.locked():
            now = self.store.now()
            entries = self._read(now)
            yield entries, now
            self.store.set("board", [(job, vars(entry)) for job, entry in entries.items()])

    def entries(self) -> Entries:
        return self._read(self.store.now())

    def result(self, job: str) -> Any:
        return self.store.get(f"result:{job}")

    def join(self, job: str, ticket: str, parts: Sequence[int] | None = None) -> bool:
        """Ask for a job, or with `parts` for a batch. True if nobody had yet, so that a runner must be woken."""
        with self._edit() as (entries, now):
            if self.result(job) is not None:
                return False
            entry = entries.get(job)
            if entry and len(entry.tickets) >= _MAX_TICKETS:
                raise QueueFullError
            if entry and entry.tickets and (entry.todo or entry.active):
                entry.tickets[ticket] = now
                return False
            waiting = sum(other.waiting for other in entries.values())
            idle = max(0, self.settings.jobs - sum(other.running for other in entries.values()))
            if waiting >= self.settings.queue + idle:
                raise QueueFullError
            tickets = (entries.pop(job).tickets if entry else {}) | {ticket: now}
            todo = [0] if parts is None else list(parts)
            entries[job] = Entry(secrets.token_hex(8), now, now, todo, parts is not None, tickets=tickets)
            return True

    def refuse(self, job: str, ticket: str, message: str) -> None:
        """Have this ticket's next poll fail with the message."""
        with self._edit() as (entries, now):
            entry = entries.setdefault(job, Entry(secrets.token_hex(8), now, now, []))
            entry.tickets[ticket] = now
            entry.fail(message)

    def leave(self, job: str, ticket: str) -> None:
        with self._edit() as (entries, _):
            if job in entries:
                entries[job].tickets.pop(ticket, None)

    def status(self, job: str, ticket: str, wake: Callable[[], None] = lambda: None) -> Status:
        """Where a job stands. Asking keeps the ticket alive, and calls `wake` if nobody serves the line."""
        now = self.store.now()
        entries = self._read(now)
        entry = entries.get(job)
        if entry is None or entry.failure or ticket not in entry.tickets:
            result = self.result(job)
            if result is None:
                return failed(entry.failure if entry and entry.failure else LOST)
            return {"state": "done", "result": result}
        if now - entry.tickets[ticket] > _RENEW_SECONDS:
            with self._edit() as (fresh, now):
                if job in fresh and ticket in fresh[job].tickets:
                    fresh[job].tickets[ticket] = now
            if entry.waiting and now - entry.heartbeat > _RENEW_SECONDS:
                wake()
        if entry.is_batch:
            return self._batch_status(job, entry)
        if entry.running:
            progress = self.store.get(f"progress:{entry.run}") or {"fraction": 0, "message": "Starting"}
            return {"state": "working", **progress}
        ahead = [name for name, other in entries.items() if other.waiting].index(job)
        place = f"{ahead} ahead of you" if ahead else "you are next"
        return {"state": "working", "fraction": 0, "message": f"Waiting for a free core: {place}"}

    def is_silent_and_young(self, job: str, seconds: float) -> bool:
        """Whether a job of one part began to run within so many seconds, and has no result yet, not even a partial.

        Never while another job waits: a busy server has better things to do than to ask this.
        """
        now = self.store.now()
        entries = self._read(now)
        entry = entries.get(job)
        if entry is None or entry.is_batch or any(other.waiting for other in entries.values()):
            return False
        if not (entry.running and entry.tickets) or now - entry.since > seconds:
            return False
        return "partial" not in (self.store.get(f"progress:{entry.run}") or {})

    def _rows(self, job: str, run: str) -> list[Row] | None:
        rows: list[Row] | None = self.store.get(f"rows:{run}") or self.store.get(f"plan:{job}")
        return rows

    def _batch_status(self, job: str, entry: Entry) -> Status:
        if (rows := self._rows(job, entry.run)) is None:
            return failed(LOST)
        unfinished = {*entry.todo, *map(int, entry.active)}
        rows = [
            row if "grade" in row or part in unfinished else failed_row(row["name"], LOST)
            for part, row in enumerate(rows)
        ]
        if not unfinished:
            return {"state": "done", "result": {"rows": rows}}
        done = len(rows) - len(unfinished)
        message = (
            f"{'Finished' if entry.running else 'Waiting for a free core: finished'} {done} of {len(rows)}"
        )
        return {
            "state": "working",
            "fraction": done / len(rows),
            "message": message,
            "partial": {"rows": rows},
        }

    def take(self, slots: int | None = None) -> Lease | None:
        """Start the next part of the first job in line; with `slots`, only while fewer than that many run."""
        with self._edit() as (entries, now):
            job = next((job for job, entry in entries.items() if entry.waiting), None)
            if job is None or (slots is not None and sum(e.running for e in entries.values()) >= slots):
                return None
            entry = _to_the_back(entries, job, now)
            part = entry.todo.pop(0)
            entry.active[str(part)] = now
            return Lease(job, entry.run, part, entry.is_batch)

    def heartbeat(self, lease: Lease | None = None) -> None:
        """Show that this part still runs, and so that the line behind it will be served."""
        with self._edit() as (entries, now):
            if lease is not None:
                for entry in entries.values():
                    entry.heartbeat = now
                if held := _holder(entries, lease):
                    held.active[str(lease.part)] = now

    def wanted(self, lease: Lease) -> bool:
        entry = _holder(self.entries(), lease)
        return entry is not None and bool(entry.tickets)

    def report(self, lease: Lease, progress: dict[str, Any]) -> None:
        if not lease.of_batch:
            self.store.set(f"progress:{lease.run}", progress)

    def finish(self, lease: Lease, outcome: Status) -> None:
        """Only results are kept: a failure is told to those who wait now, and the next request starts anew."""
        if outcome["state"] == "done":
            self.store.set(f"result:{lease.job}", outcome["result"])
            self.store.delete(f"order:{lease.job}")
        with self._edit() as (entries, _):
            if outcome["state"] == "done":
                entries.pop(lease.job, None)
            elif entry := _holder(entries, lease):
                entry.fail(outcome["message"])
        self.store.delete(f"progress:{lease.run}")  # last, or a poll could find the job back at its start

    def finish_part(self, lease: Lease, row: Row | None) -> None:
        """Put a batch's row in its place. None says that the part was lost."""
        with self._edit() as (entries, now):
            if entry := _holder(entries, lease):
                _to_the_back(entries, lease.job, now)
                if row is None or (rows := self._rows(lease.job, lease.run)) is None:
                    entry.lose(lease.part, now)
                else:
                    rows[lease.part] = row
                    self.store.set(f"rows:{lease.run}", rows)
                    del entry.active[str(lease.part)]


def _holder(entries: Entries, lease: Lease) -> Entry | None:
    """The entry in which this part still counts as running."""
    entry = entries.get(lease.job)
    return entry if entry and entry.run == lease.run and str(lease.part) in entry.active else None


def _to_the_back(entries: Entries, job: str, now: float) -> Entry:
    entry = entries[job] = entries.pop(job)
    entry.since = entry.heartbeat = now
    return entry
