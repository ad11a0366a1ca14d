"""Sends jobs to the workers through Celery. The broker only wakes them, so its failure is never the caller's."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from celery import current_app, shared_task
from django.apps import apps
from django.db import Error, connection, transaction
from django.db.models.functions import Now
from kombu.exceptions import ChannelError

from sites.base import logs
from sites.base.jobs.models import Job
from sites.base.jobs.runner import run_job
from sites.base.jobs.workers import unserved_lanes

logger = logging.getLogger(__name__)
# Redis serves the lower number first, so a worker that takes both lanes empties the interactive one first.
PRIORITY = {Job.Lane.INTERACTIVE.value: 0, Job.Lane.BATCH.value: 9}
# After a failure nothing is tried for this long, or a request that queues many jobs would wait out a timeout for each.
REST_SECONDS = 2
_resting_until = 0.0
Relay = Callable[[str, int, str, str], None]  # given a job's label, id and lane, and the id of the request
_relay: Relay | None = None


@contextmanager
def relayed_to(relay: Relay) -> Iterator[None]:
    """For a server whose broker is in the memory of another process."""
    global _relay
    _relay = relay
    try:
        yield
    finally:
        _relay = None


def publish(label: str, job_id: int, lane: str) -> bool:
    """Send a job's message, and say whether the broker took it."""
    global _resting_until
    if relay := _relay:
        relay(label, job_id, lane, logs.request_id.get())
        return True
    if time.monotonic() < _resting_until:
        return False
    try:
        # The time limit is the worker's own. Left alone, Celery would put this process's in the message.
        arguments = (label, job_id, logs.request_id.get())
        run_job_task.apply_async(arguments, queue=lane, priority=PRIORITY[lane], time_limit=None)
    except Exception as error:  # whatever the broker's fault, the row stays queued for the sweeper
        _resting_until = time.monotonic() + REST_SECONDS
        logger.warning("%s %s stays queued, as the broker does not answer (%s)", label, job_id, type(error).__name__)
        return False
    return True


def waiting_messages() -> dict[str, int] | None:
    """How many messages each lane holds; None when the broker does not answer."""
    counts = dict.fromkeys(Job.Lane.values, 0)
    try:
        with current_app.connection_for_write() as broker:
            for lane in counts:
                with suppress(ChannelError):  # Redis keeps no empty list
                    counts[lane] = broker.default_channel.queue_declare(lane, passive=True).message_count
    except Exception:
        return None
    return counts


def enqueue(job: Job) -> None:
    """Send a queued job once its transaction commits. It is accepted by then, whatever the sending meets.

    One that is new is saved here. It is marked as sent beforehand, so that no second write holds up its worker.
    If this process dies before it sends, the sweeper takes that for a lost message.
    """
    rows = type(job)._base_manager

    def send() -> None:
        if not publish(job._meta.label, job.pk, job.lane):
            rows.filter(pk=job.pk).update(sent_at=None)

    if job.pk is None:
        job.sent_at = Now()
        job.save()
        del job.sent_at  # it is read if it is asked for
    else:
        rows.filter(pk=job.pk).update(sent_at=Now())
    transaction.on_commit(send, robust=True)


@shared_task(name="afc.run_job")  # type: ignore[untyped-decorator]
def run_job_task(model_label: str, job_id: int, request_id: str = "-") -> None:
    token = logs.request_id.set(request_id)
    try:
        _drop_a_bad_connection()
        run_job(apps.get_model(model_label), job_id)
    finally:
        logs.request_id.reset(token)


def _drop_a_bad_connection() -> None:
    """As Django does before a request. A worker keeps its connection from job to job."""
    if not connection.in_atomic_block:
        connection.close_if_unusable_or_obsolete()


def readiness() -> dict[str, bool]:
    """Whether each part that a study needs is working."""
    try:
        database, workers = True, not unserved_lanes()
    except Error:
        database = workers = False
    return {"database": database, "broker": waiting_messages() is not None, "workers": workers}
