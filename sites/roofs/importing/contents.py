"""What a map file holds, whatever its format, and how much it may hold."""

import re
from dataclasses import dataclass, field
from typing import Any

from sites.base.values.text import printable
from sites.errors import InputError

MAX_MEGABYTES = 20
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
MAX_FEATURES = 50_000
TOO_LARGE = f"The file is larger than the limit of {MAX_MEGABYTES} MB."
OSM_ID = re.compile(r"(node|way|relation)/[0-9]+")


@dataclass
class Item:
    """One feature as the file gives it. Its geometry is GeoJSON that nobody has checked yet."""

    source_id: str
    tags: dict[str, str]
    geometry: Any = None
    fault: str = ""  # why it has no geometry


@dataclass
class Contents:
    source: str  # one of MapFeature.Source
    items: list[Item]
    names_openstreetmap: bool = False
    notices: list[str] = field(default_factory=list)


def check_count(count: int) -> None:
    if count > MAX_FEATURES:
        raise InputError(f"The file has {count:,} features; the limit is {MAX_FEATURES:,}.")


def plain(value: object) -> str:
    """A property's text, or nothing if it is neither text nor a number."""
    return printable(str(value)[:1000]) if type(value) in (str, int, float) else ""


def tags_of(properties: object) -> dict[str, str]:
    """The properties that have a value, by their names in lower case."""
    pairs = properties.items() if isinstance(properties, dict) else ()
    return {str(name).lower(): text for name, value in pairs if (text := plain(value))}
