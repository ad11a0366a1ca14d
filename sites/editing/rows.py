"""Writing versioned rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from sites.versions import LostUpdate, Versioned

BATCH = 500  # rows in a query; Django lowers it to what SQLite can bind


def require_version(thing: Versioned, seen: int | None) -> None:
    """Call it under the lock, on a row just read. Unlike `claim_version`, it counts no change."""
    if seen is not None and seen != thing.version:
        raise LostUpdate


def write_fields(thing: Versioned, values: Mapping[str, Any]) -> None:
    thing.claim_version()
    for name, value in values.items():
        setattr(thing, name, value)
    thing.save(update_fields=list(values))


def update_all(rows: Sequence[Versioned]) -> None:
    """An upsert on the key, because bulk_update builds a CASE for every field and row and is far slower."""
    if rows:
        model = type(rows[0])
        fields = [field.name for field in model._meta.fields if not field.primary_key]
        model._default_manager.bulk_create(
            rows, batch_size=BATCH, update_conflicts=True, unique_fields=["id"], update_fields=fields
        )
