"""The Celery app: `celery -A afc worker` takes jobs from every lane and runs a sweeper."""

import logging
import os
from typing import Any

from celery import Celery, bootsteps, signals

from sites.base.logs import Formatter

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "afc.settings")


class SweeperStep(bootsteps.StartStopStep):  # type: ignore[misc]
    """Starts and stops a sweeper with the Celery worker."""

    requires = ("celery.worker.components:Pool",)  # so that the first children are forked before any thread starts

    def create(self, worker: Any) -> Any:
        from afc.background.sweeper import Sweeper  # Django is set up by now
        from afc.background.warming import warm_up

        warm_up()  # before the children are forked
        return Sweeper(list(worker.app.amqp.queues.consume_from))

    def terminate(self, worker: Any) -> None:
        self.stop(worker)


def _keep_djangos_logging(loglevel: int | None, logfile: str | None, **_: Any) -> None:
    """Celery leaves logging alone once this signal has a receiver, so its two options are honoured here."""
    logging.getLogger("celery").setLevel(loglevel or logging.WARNING)
    if logfile:
        handler = logging.FileHandler(logfile)
        handler.setFormatter(Formatter())
        logging.getLogger().addHandler(handler)


app = Celery("afc", include=["sites.base.jobs.queue"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.steps["worker"].add(SweeperStep)
app.set_default()  # the current app is per thread, and web threads publish too
signals.setup_logging.connect(_keep_djangos_logging)
