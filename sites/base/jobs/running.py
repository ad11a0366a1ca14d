"""Running a job exactly once: claim its row, compute outside any transaction, store in one."""

import logging
from collections.abc import Callable
from importlib import import_module
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from sites.base.jobs.heartbeat import Abandoned, Heartbeat, fail
from sites.base.jobs.models import Job
from sites.errors import InputError

logger = logging.getLogger(__name__)
Progress = Callable[[float], None]
_claims: dict[QuerySet[Any], Job] = {}  # what this process is running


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


def running_here(model: type[Job]) -> list[int]:
    return [job.pk for job in list(_claims.values()) if isinstance(job, model)]


def hand_back_jobs() -> None:
    """Queue again what this process is running, as it stops in good order. That costs the jobs no attempt."""
    for claim in list(_claims):
        claim.update(status=Job.Status.QUEUED, attempts=F("attempts") - 1, progress=0, sent_at=None)
