"""Holds a poll back for a moment, so that a job that is about to end is answered with its result.

Word that a job has ended only wakes the poll, which then reads the job's row. Without word it looks now and then.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from selectors import EVENT_READ, DefaultSelector
from time import monotonic

from django.db import connection, transaction
from django.utils import timezone

from sites.base.jobs.models import PENDING, Job
from sites.base.prepared.plans import is_direct

LONGEST_WAIT = timedelta(seconds=1)  # from when the job was queued
LOOK_EVERY_SECONDS = 0.1
_CHANNEL = "afc_jobs"
_waiters = threading.BoundedSemaphore(2)  # in a process, so that its other threads stay free
_alarms: set[threading.Event] = set()
Pause = Callable[[float], None]  # for at most so many seconds


def wait_for_a_quick_end(job: Job) -> None:
    """Wait while a job that has just been queued is pending, and read it again if it ends."""
    seconds = min(job.queued_at + LONGEST_WAIT - timezone.now(), LONGEST_WAIT).total_seconds()
    if not job.is_pending or seconds <= 0 or connection.in_atomic_block or not _waiters.acquire(blocking=False):
        return
    try:
        deadline, pending = monotonic() + seconds, type(job)._base_manager.filter(pk=job.pk, status__in=PENDING)
        with _listening_to_postgresql() if is_direct(connection) else _listening_here() as pause:
            while pending.exists():
                if (left := deadline - monotonic()) <= 0:
                    return
                pause(min(left, LOOK_EVERY_SECONDS))
    finally:
        _waiters.release()
    job.refresh_from_db()


def wake_polls() -> None:
    """Have the polls that wait in this process look again."""
    for alarm in list(_alarms):
        alarm.set()


tell_the_server: Callable[[], object] = wake_polls  # the embedded workers' process sends word through its pipe


def announce_the_end(job: Job) -> None:
    """Call it in the transaction that ends a job."""
    if job.lane != Job.Lane.INTERACTIVE:
        return
    transaction.on_commit(tell_the_server, robust=True)
    if connection.vendor == "postgresql":
        _run(f"NOTIFY {_CHANNEL}")


@contextmanager
def _listening_here() -> Iterator[Pause]:
    def pause(seconds: float) -> None:
        alarm.wait(seconds)
        alarm.clear()

    _alarms.add(alarm := threading.Event())
    try:
        yield pause
    finally:
        _alarms.discard(alarm)


@contextmanager
def _listening_to_postgresql() -> Iterator[Pause]:
    def pause(seconds: float) -> None:
        if not session.notifies:  # one may have come in with the last answer
            selector.select(seconds)
            with connection.wrap_database_errors:
                session.poll()
        session.notifies.clear()

    _run(f"LISTEN {_CHANNEL}")
    session = connection.connection
    try:
        with DefaultSelector() as selector:
            selector.register(session, EVENT_READ)
            yield pause
    finally:
        if not session.closed:
            _run(f"UNLISTEN {_CHANNEL}")


def _run(sql: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql)
