"""The feed of events since a cursor.

Keys are handed out as rows are written, but transactions commit in any order, so a reader that followed the keys
would pass over an event that commits late. An event therefore gets its place in the feed only after it has committed,
from whoever reads the feed next. Writers take no part in this, so it cannot deadlock with an airport's lock.

A restore takes a place far ahead, so the places that the lost events had are never given out again.
"""

import time
from datetime import datetime
from typing import Any

from django.db import connection, transaction
from django.db.models import F, Min

from sites.audit.models import Event
from sites.errors import FieldErrors

ADVISORY_LOCK = 0xAFC_FEED
RESTORED = "backup.restored"


def place_new_events() -> int:
    """Put every committed event in the feed, after all that are there. Gives the last position, or 0."""
    unplaced = Event.objects.filter(position=None)
    if not unplaced.exists():
        return _last_position()
    with transaction.atomic():
        if connection.vendor == "postgresql":  # on SQLite the transaction itself is the lock
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [ADVISORY_LOCK])
        first_id = unplaced.aggregate(first=Min("pk"))["first"]
        if first_id is not None:
            # One with a lower key that commits at this very moment is left for the next reader.
            unplaced.filter(pk__gte=first_id).update(position=F("pk") + (_last_position() + 1 - first_id))
        return _last_position()


def record_restore(backed_up_at: datetime, facts: dict[str, Any]) -> None:
    """The clock's microseconds are past any place that the lost events had, and still exact in JavaScript."""
    Event.objects.create(
        action=RESTORED,
        subject_type="backup",
        subject_id=0,
        subject_name=f"of {backed_up_at:%Y-%m-%d %H:%M:%S} UTC",
        after=facts,
        position=max(time.time_ns() // 1000, _last_position() + 1),
    )


def require_cursor(since: int, last: int) -> None:
    """Refuse a cursor that is past the end, or that covers events which a restore undid."""
    following = Event.objects.filter(position__gte=since).order_by("position").first() if since else None
    if following and following.action == RESTORED and following.position != since:
        when = f"{following.at:%Y-%m-%d %H:%M} UTC"
        cause = f"A backup was restored at {when}, which may have undone events that you have read."
        raise FieldErrors({"since": f"{cause} Read what you keep afresh, and start again from 0."})
    if since > last:
        raise FieldErrors({"since": "That cursor is past the end of the record. Start again from 0."})


def _last_position() -> int:
    return Event.objects.exclude(position=None).order_by("position").values_list("position", flat=True).last() or 0
