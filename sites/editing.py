"""What the services that change the inventory share."""

from sites.versions import LostUpdate, Versioned


def require_version(thing: Versioned, seen: int | None) -> None:
    """Call it under the lock, on a row just read. Unlike `claim_version`, it counts no change."""
    if seen is not None and seen != thing.version:
        raise LostUpdate
