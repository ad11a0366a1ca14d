"""Handing a job to the workers."""

from django.apps import apps
from django.db import transaction
from django.db.models.functions import Now

from sites.jobs.broker import publish
from sites.jobs.models import Job


def job_models() -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job)]


def enqueue(job: Job) -> None:
    """Send a saved, queued job once its transaction commits. The job is accepted by then, whatever the sending meets."""

    def send_job() -> None:
        send(type(job), [job.pk], job.lane)

    transaction.on_commit(send_job, robust=True)


def send(model: type[Job], job_ids: list[int], lane: str) -> None:
    sent = [job_id for job_id in job_ids if publish(model._meta.label, job_id, lane)]
    model._base_manager.filter(pk__in=sent, status=Job.Status.QUEUED).update(sent_at=Now())
