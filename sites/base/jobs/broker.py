"""The message broker. It only wakes the workers, so its failure is never the caller's."""

import logging
import time

from celery import current_app
from kombu.exceptions import ChannelError

from sites.base import log_context
from sites.base.jobs.models import Job
from sites.base.jobs.tasks import run_job_task

logger = logging.getLogger(__name__)
# Redis serves the lower number first, so a worker that takes both lanes empties the interactive one first.
PRIORITY = {Job.Lane.INTERACTIVE.value: 0, Job.Lane.BATCH.value: 9}
# After a failure nothing is tried for this long, or a request that queues many jobs would wait out a timeout for each.
REST_SECONDS = 2
_resting_until = 0.0


def publish(label: str, job_id: int, lane: str) -> bool:
    global _resting_until
    if time.monotonic() < _resting_until:
        return False
    try:
        # The time limit is the worker's own. Left alone, Celery would put this process's in the message.
        arguments = (label, job_id, log_context.request_id.get())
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
        with current_app.connection_for_write() as connection:
            for lane in counts:
                try:
                    counts[lane] = connection.default_channel.queue_declare(lane, passive=True).message_count
                except ChannelError:
                    continue  # Redis keeps no empty list
    except Exception:
        return None
    return counts
