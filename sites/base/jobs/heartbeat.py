"""A running job's sign of life. It beats on a thread of its own, so it does not depend on what the job does."""

import logging
import threading
import time
from typing import Any, Self

from django.conf import settings
from django.db import Error, connection
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from sites.base.jobs.models import Job
from sites.base.jobs.workers import heartbeat_seconds

logger = logging.getLogger(__name__)
TICK_SECONDS = 0.4


class Abandoned(Exception):
    """The job is no longer this attempt's to finish: it overran, or was handed to another worker."""


def fail(claim: QuerySet[Any], reason: str) -> int:
    return claim.update(status=Job.Status.FAILED, error=reason, finished_at=timezone.now())


def overrun_reason() -> str:
    return f"It ran past the limit of {settings.AFC_JOB_SECONDS:g} seconds."


class Heartbeat:
    """`claim` selects the job's row only for as long as this attempt holds it."""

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
