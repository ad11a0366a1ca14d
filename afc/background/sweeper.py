"""The sweeper: chores that every worker does by the clock, whether or not the broker answers.

Each chore is safe when many sweepers do it at once.
"""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from django.contrib.sessions.backends.db import SessionStore
from django.db import Error, InterfaceError, OperationalError, connection

from analysis.proposals.services.concurrence import remind_neighbours
from analysis.upkeep.licences import remind_licence_holders
from analysis.upkeep.retention import prune_rounds, prune_studies
from analysis.upkeep.services import study_stale_airports, study_stale_proposals
from sites.audit.webhooks.sender import prune_deliveries, start_due_webhooks
from sites.base.jobs import workers
from sites.base.jobs.maintenance import prune_jobs, requeue_lost_jobs, resend_queued_jobs
from sites.base.jobs.queue import waiting_messages
from sites.base.mail import send_due_mail

logger = logging.getLogger(__name__)
TICK_SECONDS = 0.5
Chores = dict[Callable[[], None], float]  # each with the seconds between its turns


class Sweeper:
    """Does the chores on threads of its own, for a worker that serves these lanes."""

    def __init__(self, lanes: Sequence[str]) -> None:
        self._name = f"{socket.gethostname()}:{os.getpid()}"
        self._lanes = lanes
        self._stopped = threading.Event()
        beat = workers.heartbeat_seconds()
        # A thread each, so that a slow mail server or a long pruning delays nothing that someone waits for.
        groups: dict[str, Chores] = {
            "jobs": {self._note_alive: beat, requeue_lost_jobs: beat, resend_queued_jobs: 1},
            "studies": {study_stale_proposals: 0, study_stale_airports: 1},
            "webhooks": {start_due_webhooks: 0, prune_deliveries: 3600},
            "housekeeping": {
                send_due_mail: 1,
                prune_studies: 60,
                **dict.fromkeys([remind_neighbours, remind_licence_holders], 600),
                **dict.fromkeys([prune_jobs, prune_rounds, SessionStore.clear_expired], 600),
                workers.forget_lost_workers: 600,
            },
        }
        self._threads = [
            threading.Thread(target=self._repeat, args=[chores], name=f"sweeper-{name}", daemon=True)
            for name, chores in groups.items()
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopped.set()
        for thread in self._threads:
            thread.join(timeout=2)
        with suppress(Error):
            workers.note_stopped(self._name)

    def _note_alive(self) -> None:
        if waiting_messages() is not None:  # a worker that is cut off from the broker takes no job
            workers.note_alive(self._name, self._lanes)

    def _repeat(self, chores: Chores) -> None:
        due = dict.fromkeys(chores, 0.0)
        while not self._stopped.is_set():
            for chore, seconds in chores.items():
                if time.monotonic() >= due[chore]:
                    due[chore] = time.monotonic() + seconds
                    _do(chore)
            self._stopped.wait(TICK_SECONDS)
        connection.close()


def _do(chore: Callable[[], None]) -> None:
    try:
        chore()
    except (OperationalError, InterfaceError) as error:
        logger.warning("The sweeper lost the database in %s: %s", chore.__name__, error)
        connection.close()
    except Exception:
        logger.exception("The sweeper failed in %s", chore.__name__)
        connection.close()
