"""What a process keeps in memory, so as not to work it out again.

Nothing here is ever invalidated. A key holds all that its value depends on, as it has just been read from the database.
"""

import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from cachetools import LRUCache

K = TypeVar("K")
T = TypeVar("T")

MOST_BYTES = 64_000_000  # as callers estimate them
ROW_BYTES = 2000  # about what a station or a finding takes, as objects
_ENTRY_BYTES = 500

_entries: LRUCache[Hashable, tuple[Any, int]] = LRUCache(MOST_BYTES, getsizeof=lambda entry: entry[1])
_lock = threading.Lock()


class Identities:
    """In a key, these very objects, which never change. To hash a hub's records by their values takes far longer."""

    def __init__(self, things: Iterable[object]) -> None:
        self._things = tuple(things)  # held, so that their ids are not given out again
        self._ids = tuple(map(id, self._things))

    def __hash__(self) -> int:
        return hash(self._ids)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identities) and self._ids == other._ids


def kept(
    key: Hashable, make: Callable[[], T], size_bytes: Callable[[T], int], key_now: Callable[[], Hashable] | None = None
) -> T:
    """The value under this key, made if it is not there. Threads share it, so it must not be changed.

    Where `make` reads again what the key was made of, `key_now` makes the key again, to see that they agree.
    """
    with _lock:
        entry = _entries.get(key)
    value: T = make() if entry is None else entry[0]
    if entry is None and (key_now is None or key_now() == key):
        keep(key, value, size_bytes(value))
    return value


def kept_for_each(
    keys: Mapping[K, Hashable], make: Callable[[list[K]], Iterable[tuple[K, T]]], size_bytes: Callable[[T], int]
) -> dict[K, T]:
    """The same for several things, by their keys. `make` is given all that are missing at once."""
    with _lock:
        found = {thing: entry[0] for thing, key in keys.items() if (entry := _entries.get(key))}
    if missing := [thing for thing in keys if thing not in found]:
        found |= {thing: keep(keys[thing], value, size_bytes(value)) for thing, value in make(missing)}
    return found


def keep(key: Hashable, value: T, size_bytes: int) -> T:
    with _lock, suppress(ValueError):  # it is larger than all the room
        _entries[key] = value, size_bytes + _ENTRY_BYTES
    return value


def forget_all() -> None:
    with _lock:
        _entries.clear()
