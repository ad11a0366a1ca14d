"""The embedded workers: Celery on the threads of one process, with the broker in its memory."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import SimpleQueue
from typing import Any

from celery import Celery
from celery.concurrency.base import BasePool, apply_target
from django.conf import settings
from django.db import connections
from kombu.transport import memory

from afc.background.sweeper import Sweeper
from sites.base.jobs.models import Job
from sites.base.jobs.runner import hand_back_jobs
from sites.base.jobs.workers import lanes_served_here

logger = logging.getLogger(__name__)
Jobs = SimpleQueue[Callable[[], None] | None]  # None ends the thread
# Several take interactive jobs, so that a long import or search does not hold up a proposal.
WORKER_LANES = [*[Job.Lane.INTERACTIVE.value] * 3, Job.Lane.BATCH.value]
_stopping = threading.Event()


class Transport(memory.Transport):
    """Kombu's broker in memory, for a worker of one lane. It waits for a message, where Kombu's sleeps and looks."""

    class Channel(memory.Channel):
        def _get(self, queue: str, timeout: float | None = None) -> Any:
            return self._queue_for(queue).get(timeout=timeout or 1)  # type: ignore[no-untyped-call]


class JobThread(BasePool):  # type: ignore[misc]
    """One job at a time, on a thread that keeps its connection.

    A thread cannot be killed, so one that overruns is left behind and the worker goes on with another.
    """

    _jobs: Jobs | None = None

    def on_apply(self, *args: Any, **kwargs: Any) -> None:
        def work() -> None:
            try:
                apply_target(*args, **kwargs)
            finally:
                ended.set()

        if _stopping.is_set():
            return  # the job stays queued for the next start
        if self._jobs is None:
            self._jobs = SimpleQueue()
            threading.Thread(target=_do_each, args=[self._jobs], name="job", daemon=True).start()
        ended = threading.Event()
        self._jobs.put(work)
        if not ended.wait(settings.CELERY_TASK_TIME_LIMIT):
            self._jobs.put(None)
            self._jobs = None


def _do_each(jobs: Jobs) -> None:
    while work := jobs.get():
        try:
            work()
        except BaseException:  # or the jobs after it would wait for a thread that is gone
            logger.exception("A worker failed")
    connections.close_all()


@contextmanager
def embedded_workers() -> Iterator[None]:
    """Run workers and a sweeper in this process, and hand their jobs back at the end."""
    for number, lane in enumerate(WORKER_LANES):
        _start_worker(f"embedded-{number}", lane)
    sweeper = Sweeper(Job.Lane.values)
    sweeper.start()
    lanes_served_here.update(WORKER_LANES)
    try:
        yield
    finally:
        _stopping.set()
        lanes_served_here.clear()
        sweeper.stop()
        hand_back_jobs()


def _start_worker(name: str, lane: str) -> None:
    # An app each, because the choice of queues belongs to the app.
    app = Celery(name, set_as_current=False, fixups=[])
    app.config_from_object(settings, namespace="CELERY")
    app.conf.worker_enable_remote_control = False
    app.conf.broker_transport = f"{__name__}:Transport"
    worker = app.WorkController(
        hostname=name,
        queues=[lane],
        pool_cls=JobThread,
        concurrency=1,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    threading.Thread(target=worker.start, name=name, daemon=True).start()
