"""Tell a workbook from other containers by its content, and have it parsed within the limits."""

import io
import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sites
from sites.base.values.text import printable, quoted
from sites.errors import InputError
from sites.tables import limits
from sites.tables.table import Formatting, Line, MarkedCells, Sheet, ShownNumber

if TYPE_CHECKING:
    from zipfile import ZipFile

    from sites.tables.formats.workbooks.pages import Bounds

_ZIP, _EMPTY_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_FAULTS = {
    "damaged": "This is not a workbook that can be read, or it is damaged. Save it again as xlsx or CSV.",
    "password": "The workbook has a password. Save a copy without one.",
    "rows": limits.TOO_MANY_ROWS,
    "columns": limits.TOO_MANY_COLUMNS,
    "cells": (
        f"The workbook spans more cells than the limit of {limits.MAX_WORKBOOK_CELLS:,}. "
        "Look for a stray cell far from the table, or save the sheet as CSV."
    ),
    "slow": f"The workbook was not read within the limit of {limits.WORKBOOK_SECONDS} seconds. Save it as CSV.",
}
_KMZ = (
    "This is a KMZ file, which holds a map and no table. Import it as a map of the airport's roofs and gates, "
    "or list the stations in a CSV or xlsx file."
)
_COPY_THE_TABLE = "Copy its table into a spreadsheet, and save that as xlsx or CSV."
_DOCUMENTS = {  # by a member that only this kind has
    "word/document.xml": f"This is a Word document, not a workbook. {_COPY_THE_TABLE}",
    "ppt/presentation.xml": f"This is a PowerPoint presentation, not a workbook. {_COPY_THE_TABLE}",
    "index/document.iwa": "This is a Numbers, Pages or Keynote file. Export its table as xlsx or CSV.",
}
_OTHER_ARCHIVES = {b"\x1f\x8b\x08": "a gzip", b"7z\xbc\xaf\x27\x1c": "a 7z", b"Rar!\x1a\x07": "a RAR"}
_UNPACK = "Unpack it, and give the table in it as xlsx or CSV."


def is_container(data: bytes) -> bool:
    """Whether this is a workbook or an archive, rather than text."""
    return data.startswith((_ZIP, _EMPTY_ZIP, _COMPOUND_FILE, *_OTHER_ARCHIVES))


def read_workbook(data: bytes) -> list[Sheet]:
    """Every worksheet. InputError says what a container is, if it is no workbook."""
    from sites.tables.formats.workbooks.pages import Bounds  # here, so that reading a CSV file need not load it

    for start, kind in _OTHER_ARCHIVES.items():
        if data.startswith(start):
            raise InputError(f"This is {kind} archive, not a workbook. {_UNPACK}")
    if not data.startswith(_COMPOUND_FILE):
        _check_zip(data)
    lines = limits.MAX_ROWS + limits.MAX_ROWS_ABOVE_DATA
    result = parse_in_process(data, Bounds(limits.MAX_WORKBOOK_CELLS, lines, limits.MAX_COLUMNS))
    if "fault" in result:
        raise InputError(_FAULTS[result["fault"]])
    return [_sheet(sheet) for sheet in result["sheets"]]


def parse_in_process(data: bytes, bounds: "Bounds") -> dict[str, Any]:
    """Run `process.parse` in a process of its own, with bounded time and memory."""
    import subprocess  # a text table is read without it

    arguments = map(str, (limits.WORKBOOK_MEMORY_BYTES, *bounds))
    command = [sys.executable, "-P", "-m", f"{__package__}.process", *arguments]
    paths = (str(Path(sites.__file__).parents[1]), os.environ.get("PYTHONPATH"))  # a checkout need not be installed
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    try:
        done = subprocess.run(
            command, input=data, env=environment, capture_output=True, timeout=limits.WORKBOOK_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        return {"fault": "slow"}
    if done.returncode:
        out_of_memory = b"memory allocation" in done.stderr or b"MemoryError" in done.stderr
        return {"fault": "cells" if out_of_memory else "damaged"}
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def _sheet(parsed: dict[str, Any]) -> Sheet:
    lines = {number: Line(number, cells) for number, cells in parsed["lines"]}
    marked = [
        MarkedCells(kind, column, dict(zip(rows, texts, strict=True))) for kind, column, rows, texts in parsed["marks"]
    ]
    for group in marked:
        if group.kind in ("format", "scaled"):
            for number in group.texts.keys() & lines.keys():
                lines[number].cells[group.column] = ShownNumber(lines[number].cells[group.column])
    formatting = Formatting(marked, set(parsed["hidden_rows"]), parsed["hidden_columns"], parsed["unread"])
    return Sheet(list(lines.values()), name=printable(parsed["name"]), hidden=parsed["hidden"], formatting=formatting)


def _check_zip(data: bytes) -> None:
    """The sizes that the archive declares are enough: zipfile stops reading a member at its declared size."""
    import zipfile  # a text table is read without it

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            other_kind = _other_kind(archive)
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
    except Exception:  # each of zipfile's decompressors has errors of its own
        raise InputError(_FAULTS["damaged"]) from None
    if other_kind:
        raise InputError(other_kind)
    if unpacked_bytes > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"Unpacked, the workbook is larger than the limit of {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB."
        )


def _other_kind(archive: "ZipFile") -> str:
    """What to say of a zip that is no workbook, or nothing if it may be one."""
    files = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX/")]
    names = {name.lower().replace("\\", "/") for name in files}
    if document := next((message for member, message in _DOCUMENTS.items() if member in names), ""):
        return document
    if "mimetype" in files:
        with archive.open("mimetype") as member:
            if b"spreadsheet" not in member.read(100):
                return f"This is a document, not a workbook. {_COPY_THE_TABLE}"
        return _FAULTS["password"] if "encrypted-package" in names else ""
    if names & {"content.xml", "[content_types].xml"} or any(name.startswith("xl/") for name in names):
        return ""
    if any(name.endswith(".kml") for name in names):
        return _KMZ
    if not files:
        return "This is an empty zip archive, not a workbook."
    listed = ", ".join(map(quoted, files[:3])) + (f" and {len(files) - 3:,} more" if len(files) > 3 else "")
    return f"This is a zip archive, not a workbook. It holds {listed}. {_UNPACK}"
