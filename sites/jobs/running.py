"""Running a job exactly once: claim its row, compute outside any transaction, store in one."""

import logging
import time
from collections.abc import Callable
from importlib import import_module

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from sites.errors import InputError
from sites.jobs.models import Job

logger = logging.getLogger(__name__)
Progress = Callable[[float], None]


def run_job(model: type[Job], job_id: int) -> None:
    row = model._base_manager.filter(pk=job_id)
    now = timezone.now()
    if not row.filter(status=Job.Status.QUEUED).update(
        status=Job.Status.RUNNING, attempts=F("attempts") + 1, started_at=now, heartbeat_at=now
    ):
        return
    job = row.get()
    ours = row.filter(status=Job.Status.RUNNING, attempts=job.attempts)
    started = reported = time.monotonic()

    def progress(fraction: float) -> None:
        nonlocal reported
        if time.monotonic() - started > settings.AFC_JOB_SECONDS:
            raise InputError(f"It ran past the limit of {settings.AFC_JOB_SECONDS} seconds.")
        if time.monotonic() - reported > 0.5:
            reported = time.monotonic()
            ours.update(progress=fraction, heartbeat_at=timezone.now())

    runner = import_module(model.runner)
    try:
        outcome = runner.compute(job, progress)
        with transaction.atomic():
            if ours.update(status=Job.Status.DONE, progress=1, finished_at=timezone.now()):
                job.refresh_from_db(fields=["status", "progress", "finished_at"])
                runner.store(job, outcome)
    except InputError as error:
        ours.update(status=Job.Status.FAILED, error=str(error), finished_at=timezone.now())
    except Exception as error:
        logger.exception("%s %s crashed", model._meta.label, job_id)
        reason = f"AFC met an internal error ({type(error).__name__}). The server's log has the details."
        ours.update(status=Job.Status.FAILED, error=reason, finished_at=timezone.now())
