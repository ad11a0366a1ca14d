"""The sweeper's care of jobs: sends lost ones again, up to a cap on attempts, and deletes old ones."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import CASCADE, Exists, ForeignObjectRel, Model, OuterRef, Q, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from sites.base.jobs.models import Job, job_models
from sites.base.jobs.queue import publish, waiting_messages
from sites.base.jobs.runner import fail, running_here
from sites.base.jobs.workers import lost_before

logger = logging.getLogger(__name__)
MAX_ATTEMPTS = 3
GAVE_UP = f"Its worker stopped before it finished, {MAX_ATTEMPTS} times over. The server's log may say why."
# A job that is still queued while its lane is empty has lost its message. In a busy lane it may only be waiting.
RESEND_IN_EMPTY_LANE = timedelta(seconds=3)
RESEND_IN_BUSY_LANE = timedelta(minutes=10)
SENT_AT_ONCE = 500


def requeue_lost_jobs() -> None:
    """Queue again the jobs whose worker has gone silent, or fail them after too many attempts."""
    for model in job_models():
        silent = model._base_manager.filter(status=Job.Status.RUNNING, heartbeat_at__lt=lost_before())
        # A long import holds SQLite's one write lock, and no heartbeat is stored meanwhile.
        lost = silent.exclude(pk__in=running_here(model))
        if not lost.exists():  # a read takes no lock
            continue
        with transaction.atomic():
            # A locked row is one whose result is being stored.
            for job_id, attempts in lost.select_for_update(skip_locked=True).values_list("pk", "attempts"):
                logger.warning("%s %s lost its worker on attempt %s", model._meta.label, job_id, attempts)
                row = model._base_manager.filter(pk=job_id)
                if attempts >= MAX_ATTEMPTS:
                    fail(row, GAVE_UP)
                else:
                    row.update(status=Job.Status.QUEUED, progress=0, sent_at=None)


def resend_queued_jobs() -> None:
    """Send a message for each queued job that has none, or has lost it."""
    for model in job_models():
        if not model._base_manager.filter(status=Job.Status.QUEUED).exists():
            continue
        for lane, count in (waiting_messages() or {}).items():
            patience = RESEND_IN_BUSY_LANE if count else RESEND_IN_EMPTY_LANE
            unsent = Q(status=Job.Status.QUEUED, lane=lane) & (Q(sent_at=None) | Q(sent_at__lt=Now() - patience))
            if model._base_manager.filter(unsent).exists():
                _send(model, unsent, lane)


def _send(model: type[Job], unsent: Q, lane: str) -> None:
    rows = model._base_manager
    with transaction.atomic():  # marked first, so that the other sweepers leave these alone
        ours = rows.filter(unsent).select_for_update(skip_locked=True).order_by("pk")
        job_ids = list(ours.values_list("pk", flat=True)[:SENT_AT_ONCE])
        rows.filter(pk__in=job_ids).update(sent_at=Now())
    refused = [job_id for job_id in job_ids if not publish(model._meta.label, job_id, lane)]
    rows.filter(pk__in=refused).update(sent_at=None)


def prune_jobs() -> None:
    """Delete the finished jobs that are past their `kept_for`, unless something rests on them."""
    for model in job_models():
        if model.kept_for is not None:
            expired = model._base_manager.filter(finished_at__lt=timezone.now() - model.kept_for)
            delete_each(model, list(unheld(expired).values_list("pk", flat=True)))


def unheld(rows: QuerySet[Any]) -> QuerySet[Any]:
    """The rows that no other refers to, save those that go with it. A key that is added later holds by default."""
    for relation in rows.model._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel) and relation.on_delete is not CASCADE:
            holders = relation.field.model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            rows = rows.filter(~Exists(holders))
    return rows


def delete_each(model: type[Model], ids: Iterable[int]) -> None:
    """A transaction each, so that no writer waits long."""
    for pk in ids:
        with suppress(IntegrityError):  # something came to rest on it meanwhile, or rests on a part of it
            model._base_manager.filter(pk=pk).delete()
