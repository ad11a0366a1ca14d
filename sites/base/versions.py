"""The guard against lost updates, which the edit pages and the API's If-Match share."""

from collections.abc import Mapping
from typing import Any

from django.db import models
from django.db.models import F

# The version that a user saw, or If-Match's versions, of which any will do. None sets no condition.
Seen = int | frozenset[int] | None


class StateError(Exception):
    """The request is sound, but the thing is not in a state that allows it."""


class LostUpdate(StateError):
    """The row changed after the user read it."""

    def __init__(self) -> None:
        super().__init__("Someone else changed this after you opened it. Look at it again, then repeat your change.")


class Versioned(models.Model):
    """A row that counts its changes, so that a stale edit can be refused."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True

    def claim_version(self, seen: Seen = None) -> None:
        """Inside a transaction, lock the row and count one change, if it is still as the user saw it.

        With no version given, the row must still be as this object read it.
        """
        require_version(self, seen)
        rows = type(self)._base_manager.filter(pk=self.pk, version=self.version)
        if not rows.update(version=F("version") + 1):
            raise LostUpdate
        self.version += 1


def require_version(thing: Versioned, seen: Seen) -> None:
    """Refuse a row that is not as the user saw it. Call it under the lock, on a row just read; it counts no change."""
    if seen is not None and thing.version not in (seen if isinstance(seen, frozenset) else {seen}):
        raise LostUpdate


def write_fields(thing: Versioned, values: Mapping[str, Any]) -> None:
    """Save these fields, and count one change."""
    thing.claim_version()
    for name, value in values.items():
        setattr(thing, name, value)
    thing.save(update_fields=list(values))
