"""Handing a job to the workers."""

import logging

from django.apps import apps
from django.db import transaction
from django.utils import timezone

from sites.jobs.models import Job
from sites.jobs.tasks import run_job_task

logger = logging.getLogger(__name__)


def job_models() -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job)]


def enqueue(job: Job) -> None:
    """Send a saved, queued job once its transaction commits."""
    transaction.on_commit(lambda: send(job))


def send(job: Job) -> None:
    try:
        run_job_task.apply_async((job._meta.label, job.pk), queue=job.lane)
    except Exception as error:  # whatever the broker's fault, the row stays queued for the sweeper
        logger.warning("%s %s was not sent: %s", job._meta.label, job.pk, type(error).__name__)
        return
    type(job)._base_manager.filter(pk=job.pk).update(sent_at=timezone.now())
