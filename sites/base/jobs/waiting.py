"""Holds a poll back for a moment, so that a job that is about to end is answered with its result."""

import threading
from datetime import timedelta
from time import monotonic, sleep

from django.db import connection
from django.utils import timezone

from sites.base.jobs.models import PENDING, Job

LONGEST_WAIT = timedelta(seconds=1)  # from when the job was queued
_PAUSE_SECONDS = 0.005
_waiters = threading.BoundedSemaphore(2)  # in a process, so that its other threads stay free


def wait_for_a_quick_end(job: Job) -> None:
    """Wait while a job that has just been queued is pending, and read it again if it ends."""
    seconds = min(job.queued_at + LONGEST_WAIT - timezone.now(), LONGEST_WAIT).total_seconds()
    if not job.is_pending or seconds <= 0 or connection.in_atomic_block or not _waiters.acquire(blocking=False):
        return
    try:
        deadline, pending = monotonic() + seconds, type(job)._base_manager.filter(pk=job.pk, status__in=PENDING)
        while pending.exists():
            if monotonic() > deadline:
                return
            sleep(_PAUSE_SECONDS)
    finally:
        _waiters.release()
    job.refresh_from_db()
