"""Writing versioned rows."""

from collections.abc import Mapping
from typing import Any

from sites.base.versions import LostUpdate, Versioned


def require_version(thing: Versioned, seen: int | None) -> None:
    """Call it under the lock, on a row just read. Unlike `claim_version`, it counts no change."""
    if seen is not None and seen != thing.version:
        raise LostUpdate


def write_fields(thing: Versioned, values: Mapping[str, Any]) -> None:
    thing.claim_version()
    for name, value in values.items():
        setattr(thing, name, value)
    thing.save(update_fields=list(values))
