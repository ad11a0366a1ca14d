"""Tells the FCC's files from tables, and hands each to its reader. They are streamed, so a file may have any size."""

import io
from collections.abc import Callable, Sequence
from typing import IO

from sites.tables import limits
from sites.tables.formats.fm_query import HEAD_BYTES, is_fm_query, read_fm_query
from sites.tables.formats.list_entries import ListedAirport, Reading
from sites.tables.formats.uls import read_uls
from sites.tables.formats.uls_records import is_uls_zip
from sites.tables.table import Source

MAX_UNPACKED_UPLOAD_BYTES = 2 * limits.MAX_UNPACKED_BYTES


def fcc_source(file: IO[bytes]) -> Source | None:
    """Which of the FCC's files this is, if any. The file is left at its start."""
    head = file.read(HEAD_BYTES)
    is_zip = head.startswith(b"PK\x03\x04")
    found = is_uls_zip(file) if is_zip else is_fm_query(head)
    file.seek(0)
    return None if not found else "uls" if is_zip else "fm_query"


def read_fcc_file(
    file: IO[bytes], source: Source, airports: Sequence[ListedAirport], progress: Callable[[float], None]
) -> Reading:
    """An upload, which is held in memory, may unpack only so far. A file that the command opens has no limit."""
    if source == "fm_query":
        return read_fm_query(file, airports)
    return read_uls(file, airports, MAX_UNPACKED_UPLOAD_BYTES if isinstance(file, io.BytesIO) else None, progress)
