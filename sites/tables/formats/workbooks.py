"""xlsx, xls and ods, told by their content and not by their names."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from sites.base.values.text import printable
from sites.errors import InputError
from sites.tables import limits
from sites.tables.table import Cell, Line, Sheet

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_FAULTS = {
    "damaged": "This is not a workbook that can be read, or it is damaged. Save it again as xlsx or CSV.",
    "password": "The workbook has a password. Save a copy without one.",
    "rows": limits.TOO_MANY_ROWS,
    "cells": (
        f"The workbook spans more cells than the limit of {limits.MAX_WORKBOOK_CELLS:,}. "
        "Look for a stray cell far from the table, or save the sheet as CSV."
    ),
    "slow": f"The workbook was not read within the limit of {limits.WORKBOOK_SECONDS} seconds. Save it as CSV.",
}


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> list[Sheet]:
    """Every worksheet, read in a process of its own with bounded time and memory."""
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    script = Path(__file__).with_name("workbook_process.py")
    bounds = (limits.WORKBOOK_MEMORY_BYTES, limits.MAX_WORKBOOK_CELLS, limits.MAX_ROWS + limits.MAX_ROWS_ABOVE_DATA)
    command = [sys.executable, "-P", str(script), *map(str, bounds)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=limits.WORKBOOK_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(_FAULTS["slow"]) from None
    if done.returncode:
        raise InputError(_FAULTS["cells" if b"memory allocation" in done.stderr else "damaged"])
    result = json.loads(done.stdout)
    if "fault" in result:
        raise InputError(_FAULTS[result["fault"]])
    return [
        Sheet([_line(*line) for line in sheet["lines"]], name=printable(sheet["name"]), hidden=sheet["hidden"])
        for sheet in result["sheets"]
    ]


def _line(number: int, cells: list[Cell]) -> Line:
    if any(cell != "" for cell in cells[limits.MAX_COLUMNS :]):
        raise InputError(limits.TOO_MANY_COLUMNS)
    return Line(number, [_as_shown(cell) for cell in cells[: limits.MAX_COLUMNS]])


def _as_shown(cell: Cell) -> Cell:
    if isinstance(cell, bool):
        return str(cell).upper()
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _check_unpacked_size(data: bytes) -> None:
    """The sizes that the archive declares are enough: zipfile stops reading a member at its declared size."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError(_FAULTS["damaged"]) from None
    if unpacked_bytes > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"Unpacked, the workbook is larger than the limit of {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB."
        )
