"""Runs a job exactly once: claims its row, computes outside any transaction, and stores in one."""

import logging
import threading
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any, Self

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from sites.base.jobs.models import Job
from sites.base.jobs.waiting import announce_the_end
from sites.base.jobs.workers import heartbeat_seconds
from sites.errors import InputError

logger = logging.getLogger(__name__)
TICK_SECONDS = 0.4
Progress = Callable[[float], None]
_claims: dict[QuerySet[Any], Job] = {}  # what this process is running


class Abandoned(Exception):
    """The job is no longer this attempt's to finish: it overran, or was handed to another worker."""


def fail(claim: QuerySet[Any], reason: str) -> int:
    """Mark a claimed job as failed, with a reason for its user."""
    with transaction.atomic():
        ids = list(claim.select_for_update().values_list("pk", flat=True))
        jobs = claim.model._base_manager.filter(pk__in=ids)
        jobs.update(status=Job.Status.FAILED, error=reason, finished_at=timezone.now())
        for job in jobs:
            job.note_ended()
            announce_the_end(job)
    return len(ids)


def overrun_reason() -> str:
    return f"It ran past the limit of {settings.AFC_JOB_SECONDS:g} seconds."


class Heartbeat:
    """Stores a running job's progress and sign of life, on a thread of its own.

    `claim` selects the job's row only for as long as this attempt holds it.
    """

    def __init__(self, claim: QuerySet[Any]) -> None:
        self._claim = claim
        self._deadline = time.monotonic() + settings.AFC_JOB_SECONDS
        self._fraction = 0.0
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        # Inside a caller's transaction no other connection sees the claim, and SQLite would make the beat wait.
        if not connection.in_atomic_block:
            threading.Thread(target=self._beat, name="heartbeat", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()

    def progress(self, fraction: float) -> None:
        """Given to the job's `compute`. It is where a job that must stop is stopped."""
        self._fraction = min(max(float(fraction), 0.0), 1.0)
        if time.monotonic() > self._deadline:
            fail(self._claim, overrun_reason())
            raise Abandoned
        if self._ended.is_set():
            raise Abandoned

    def _beat(self) -> None:
        written, written_at = 0.0, time.monotonic()
        while not self._ended.wait(TICK_SECONDS):
            try:
                if time.monotonic() > self._deadline:
                    fail(self._claim, overrun_reason())
                    self._ended.set()
                elif self._fraction != written or time.monotonic() - written_at > heartbeat_seconds():
                    written, written_at = self._fraction, time.monotonic()
                    if not self._claim.update(progress=written, heartbeat_at=Now()):
                        self._ended.set()
            except Error as error:
                logger.warning("A job's heartbeat was not stored: %s", error)
                connection.close()
        connection.close()


def run_job(model: type[Job], job_id: int) -> None:
    """Do the job, unless it is done, failed or in another worker's hands: a message may come twice."""
    row = model._base_manager.filter(pk=job_id)
    job = row.filter(status=Job.Status.QUEUED).first()
    if job is None:
        return
    taken = {"status": Job.Status.RUNNING, "attempts": job.attempts + 1, "started_at": timezone.now()}
    if not row.filter(status=Job.Status.QUEUED, attempts=job.attempts).update(**taken, heartbeat_at=Now()):
        return
    claim = row.filter(**taken)
    _claims[claim] = job
    try:
        _attempt(row.get(), claim)
    except Abandoned:
        logger.warning("%s %s was stopped: it overran, or went to another worker", model._meta.label, job_id)
    except InputError as error:
        fail(claim, str(error))
    except (OperationalError, InterfaceError) as error:
        # No fault of the job's. Its heartbeat has ended, so the sweeper will queue it again.
        logger.warning("%s %s lost the database: %s", model._meta.label, job_id, error)
    except Exception as error:
        logger.exception("%s %s crashed", model._meta.label, job_id)
        fail(claim, crash_reason(error))
    finally:
        del _claims[claim]


def crash_reason(error: Exception) -> str:
    return f"AFC met an internal error ({type(error).__name__}). The server's log has the details."


def _attempt(job: Job, claim: QuerySet[Any]) -> None:
    runner = import_module(job.runner)
    with Heartbeat(claim) as heartbeat:
        outcome = runner.compute(job, heartbeat.progress)
        with transaction.atomic():
            job.status, job.progress, job.finished_at = Job.Status.DONE, 1, timezone.now()
            if not claim.update(status=job.status, progress=job.progress, finished_at=job.finished_at):
                raise Abandoned
            runner.store(job, outcome)
            job.note_ended()
            announce_the_end(job)


def running_here(model: type[Job]) -> list[int]:
    return [job.pk for job in list(_claims.values()) if isinstance(job, model)]


def hand_back_jobs() -> None:
    """Queue again what this process is running, as it stops in good order. That costs the jobs no attempt."""
    for claim in list(_claims):
        claim.update(status=Job.Status.QUEUED, attempts=F("attempts") - 1, progress=0, sent_at=None)
