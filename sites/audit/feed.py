"""The feed of events since a cursor.

Keys are handed out as rows are written, but transactions commit in any order, so a reader that followed the keys
would pass over an event that commits late. An event therefore gets its place in the feed only after it has committed,
from whoever reads the feed next. Writers take no part in this, so it cannot deadlock with an airport's lock.
"""

from django.db import connection, transaction
from django.db.models import F, Max, Min

from sites.audit.models import Event

ADVISORY_LOCK = 0xAFC_FEED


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


def _last_position() -> int:
    return Event.objects.aggregate(last=Max("position"))["last"] or 0
