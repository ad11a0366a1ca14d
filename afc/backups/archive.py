"""The backup file: JSON lines under gzip. A header, each table's heading and rows, then a line that counts the rows."""

import base64
import gzip
import json
import os
import zlib
from collections.abc import Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from typing import IO, Any
from uuid import UUID

from django.utils.duration import duration_iso_string

from sites.errors import InputError

FORMAT = "afc-backup"
FORMAT_VERSION = 1
NOT_A_BACKUP = "That file is not an AFC backup."
DAMAGED = "The backup is damaged or cut short."
LONGEST_HEADER_BYTES = 1024 * 1024


def encode(entry: object) -> bytes:
    return json.dumps(entry, separators=(",", ":"), default=_as_text).encode() + b"\n"


def _as_text(value: object) -> str:
    """The forms that each field's `to_python` reads back. Django's own encoder would drop the microseconds."""
    match value:
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
        case Decimal() | UUID():
            return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def read(file: IO[bytes]) -> tuple[dict[str, Any], Iterator[Any]]:
    """The header, and the entries after it. Damage is raised when it is reached, at the latest by the checksum."""
    unpacked = gzip.GzipFile(fileobj=file, mode="rb")
    try:
        header = json.loads(unpacked.readline(LONGEST_HEADER_BYTES))
    except (OSError, ValueError, RecursionError):
        raise InputError(NOT_A_BACKUP) from None
    except (EOFError, zlib.error):
        raise InputError(DAMAGED) from None
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError(NOT_A_BACKUP)
    if header.get("format_version") != FORMAT_VERSION:
        found = header.get("format_version")
        raise InputError(f"The backup has format version {found}, and this AFC reads {FORMAT_VERSION}. Upgrade AFC.")
    return header, _entries(unpacked)


def verify(file: IO[bytes]) -> None:
    """Find damage before any work is done on the file, where it can be read twice."""
    if not file.seekable():
        return
    start = file.tell()
    read(file)
    file.seek(start)
    try:
        gzip.GzipFile(fileobj=file, mode="rb").seek(0, os.SEEK_END)
    except (OSError, EOFError, zlib.error):
        raise InputError(DAMAGED) from None
    file.seek(start)


def _entries(unpacked: gzip.GzipFile) -> Iterator[Any]:
    try:
        yield from map(json.loads, unpacked)
    except (OSError, EOFError, zlib.error, ValueError):
        raise InputError(DAMAGED) from None
