"""Handing a job to the workers."""

from django.apps import apps
from django.db import transaction
from django.db.models.functions import Now

from sites.base.jobs.broker import publish
from sites.base.jobs.models import Job


def job_models() -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job)]


def enqueue(job: Job) -> None:
    """Send a saved, queued job once its transaction commits. It is accepted by then, whatever the sending meets."""

    def send() -> None:
        if publish(job._meta.label, job.pk, job.lane):
            type(job)._base_manager.filter(pk=job.pk, status=Job.Status.QUEUED).update(sent_at=Now())

    transaction.on_commit(send, robust=True)
