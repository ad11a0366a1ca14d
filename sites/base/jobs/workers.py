"""Which workers are alive. Times are the database's, so the hosts' clocks need not agree."""

import time
from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.db.models import Expression, QuerySet
from django.db.models.functions import Now

from sites.base.jobs.models import Job, Worker
from sites.base.prepared import fixed

# The embedded server knows of its own workers, even while a long import keeps their sign of life from being stored.
lanes_served_here: set[str] = set()
_believed_until = 0.0


def lost_before() -> Expression:
    """A job or a worker that has given no sign of life since this moment is lost."""
    return _ago(settings.AFC_LOST_SECONDS)


@fixed
def _ago(seconds: float) -> Expression:
    return Now() - timedelta(seconds=seconds)


def heartbeat_seconds() -> float:
    return float(settings.AFC_LOST_SECONDS / 5)


def note_alive(name: str, lanes: Iterable[str] = Job.Lane.values) -> None:
    Worker.objects.bulk_create(
        [Worker(name=name, lane=lane, seen_at=Now()) for lane in lanes],
        update_conflicts=True,
        unique_fields=["name", "lane"],
        update_fields=["seen_at"],
    )


def note_stopped(name: str) -> None:
    Worker.objects.filter(name=name).delete()


def forget_lost_workers() -> None:
    Worker.objects.filter(seen_at__lt=lost_before()).delete()


def live_workers() -> QuerySet[Worker]:
    return Worker.objects.filter(seen_at__gte=lost_before())


def unserved_lanes() -> list[str]:
    """The lanes that no live worker takes jobs from."""
    elsewhere = [lane for lane in Job.Lane.values if lane not in lanes_served_here]
    served = set(live_workers().values_list("lane", flat=True)) if elsewhere else set()
    return [lane for lane in elsewhere if lane not in served]


def are_all_lanes_served() -> bool:
    """For the notice on every page. A yes is believed for a moment, since a lost worker shows only later anyway."""
    global _believed_until
    if time.monotonic() >= _believed_until:
        if unserved_lanes():
            return False
        _believed_until = time.monotonic() + heartbeat_seconds() / 2
    return True
