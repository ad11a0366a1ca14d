"""The rows of jobs and workers. A job's own table is the true queue; a message carries only an id."""

from datetime import timedelta
from typing import ClassVar

from django.apps import apps
from django.db import models
from django.utils import timezone

from sites.base.prepared import PreparedManager


class Job(models.Model):
    """Work that is done in the background. Each kind is a subclass that names its `runner`."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    class Lane(models.TextChoices):
        """The Celery queue. Someone is waiting for an interactive job, so it never stands behind a batch."""

        INTERACTIVE = "interactive"
        BATCH = "batch"

    # The module that does the work: `compute(job, progress) -> outcome` runs outside any transaction, and
    # `store(job, outcome)` in the one that marks the job done. Either raises InputError to fail with a reason.
    runner: ClassVar[str]
    # How long after it ends the sweeper deletes a job that nothing protects; None keeps it.
    kept_for: ClassVar[timedelta | None] = None

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    lane = models.CharField(max_length=12, choices=Lane, default=Lane.INTERACTIVE)
    progress = models.FloatField(default=0)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    queued_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    def note_ended(self) -> None:
        """Called once, in the transaction that marks the job done or failed."""

    @property
    def is_pending(self) -> bool:
        return self.status in PENDING

    @property
    def percent(self) -> int:
        return round(self.progress * 100)


PENDING = (Job.Status.QUEUED, Job.Status.RUNNING)


class Worker(models.Model):
    """When a worker last said that it takes jobs from a lane."""

    name = models.CharField(max_length=300)
    lane = models.CharField(max_length=12, choices=Job.Lane)
    seen_at = models.DateTimeField()

    objects = PreparedManager["Worker"]()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "lane"], name="one_row_for_a_worker_and_lane")]

    def __str__(self) -> str:
        return f"{self.name} ({self.lane})"


def job_models() -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job)]
