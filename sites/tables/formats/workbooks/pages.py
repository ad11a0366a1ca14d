"""A sheet as any format's parser fills it in, cell by cell, with what its formatting says."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any, Literal, NamedTuple

from sites.tables.formats.workbooks.number_formats import is_plain, show_number, show_text

NO_RESULT = "#FORMULA!"  # stands for a formula that was saved without its result
EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
MarkKind = Literal[
    "struck",
    "struck_part",
    "raised_part",
    "format",
    "text_format",
    "scaled",
    "masked",
    "unapplied",
    "merged_across",
    "zero_result",
    "empty_result",
]
Value = str | int | float
_FIGURE = re.compile(r" *-?[0-9]{1,15}(?:[.,][0-9]+)? *")
_FOOTNOTE = re.compile(r"[\W_]*(?:[0-9]{1,2}(?![0-9])[\W_]*)*")


class LimitError(Exception):
    """The workbook passes a limit: "rows", "columns" or "cells"."""


class Bounds(NamedTuple):
    cells: int
    lines: int
    columns: int


class Style(NamedTuple):
    """What matters of a cell's style."""

    number_format: str = "General"
    struck: bool = False


class Run(NamedTuple):
    """A stretch of a cell's text in one font."""

    text: str
    struck: bool | None = None  # None: as the cell is
    script: str = ""  # "superscript" or "subscript"


class Mark(NamedTuple):
    """What formatting did to a cell, and the text that a notice quotes."""

    kind: MarkKind
    text: str = ""


PLAIN = Style()


@dataclass
class Page:
    """Rows and columns count from 0."""

    name: str
    hidden: bool
    bounds: Bounds
    epoch: datetime = EPOCH_1900
    rows: dict[int, list[Value]] = field(default_factory=dict)  # only those that hold anything
    marks: dict[int, dict[int, list[Mark]]] = field(default_factory=dict)  # by column, then by row
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[tuple[range, range]] = field(default_factory=list)  # rows and columns
    unread: set[str] = field(default_factory=set)  # what could not be told: "formatting", "conditions", "stale"
    _formula_zeros: list[tuple[int, int]] | None = field(default_factory=list)  # None once any formula gave more
    _slots: int = 0

    def put(self, row: int, column: int, value: Value | list[Run], style: Style = PLAIN) -> None:
        """Enter a cell as its style shows it."""
        struck = style.struck
        if isinstance(value, list):
            value, struck = self._live_text(row, column, value, struck)
        if value == "":
            return
        if isinstance(value, bool):
            value = str(value).upper()
        elif isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
            value = int(value)
        if not is_plain(style.number_format):
            value = self._formatted(row, column, value, style.number_format)
        if struck and str(value).strip():
            self.mark(row, column, Mark("struck", str(value)))
        self._store(row, column, value)

    def mark(self, row: int, column: int, mark: Mark) -> None:
        self.marks.setdefault(column, {}).setdefault(row, []).append(mark)

    def note_result(self, row: int, column: int, result: object) -> None:
        """Count a formula's saved result. Programs that calculate nothing save 0 for every formula."""
        if result != 0 or isinstance(result, bool):
            self._formula_zeros = None
        elif self._formula_zeros is not None:
            self._formula_zeros.append((row, column))

    def finish(self) -> tuple[dict[str, Any], int]:
        """The sheet for JSON, with its columns counted from the first that is used, and how many cells it spans."""
        for row, column in self._formula_zeros or ():
            self.mark(row, column, Mark("zero_result"))
        self._spread_merges()
        rows = {row: cells for row, cells in sorted(self.rows.items()) if cells.count("") < len(cells)}
        right = max(map(len, rows.values()), default=0)
        left = min((next(i for i, cell in enumerate(cells) if cell != "") for cells in rows.values()), default=0)
        span = (max(rows) - min(rows) + 1) * (right - left) if rows else 0
        if span > self.bounds.cells:
            raise LimitError("cells")
        if right - left > self.bounds.columns:
            raise LimitError("columns")
        return {
            "name": self.name,
            "hidden": self.hidden,
            "lines": [(row + 1, cells[left:] + [""] * (right - len(cells))) for row, cells in rows.items()],
            "hidden_rows": [row + 1 for row in rows if row in self.hidden_rows],
            "hidden_columns": [i - left for i in range(left, right) if any(i in one for one in self.hidden_columns)],
            "marks": [group for column in range(left, right) for group in self._mark_groups(column, left)],
            "unread": sorted(self.unread),
        }, span

    def _mark_groups(self, column: int, left: int) -> list[tuple[str, int, list[int], list[str]]]:
        groups: dict[str, tuple[list[int], list[str]]] = defaultdict(lambda: ([], []))
        for row, marks in sorted(self.marks.get(column, {}).items()):
            for kind, text in marks:
                groups[kind][0].append(row + 1)
                groups[kind][1].append(text[:80])
        return [(kind, column - left, rows, texts) for kind, (rows, texts) in groups.items()]

    def _store(self, row: int, column: int, value: Value) -> None:
        cells = self.rows.get(row)
        if cells is None:
            cells = self.rows[row] = []
            if len(self.rows) > self.bounds.lines:
                raise LimitError("rows")
        if column < len(cells):
            cells[column] = value
            return
        self._slots += column + 1 - len(cells)
        if self._slots > 2 * self.bounds.cells:  # with room for empty columns to the left of the table
            raise LimitError("cells")
        if column > len(cells):
            cells.extend([""] * (column - len(cells)))
        cells.append(value)

    def _formatted(self, row: int, column: int, value: Value, code: str) -> Value:
        if isinstance(value, str):
            shown = show_text(value, code) if value.strip() and not value.startswith("#") else value
            if shown != value:
                self.mark(row, column, Mark("text_format", shown))
            elif _FIGURE.fullmatch(value):
                kind, text = show_number(float(value.replace(",", ".")), code)
                if kind in ("text", "scaled"):
                    self.mark(row, column, Mark("unapplied", text))
            return shown
        kind, text = show_number(value, code)
        if kind == "date":
            return self._date(value)
        if kind != "plain":
            self.mark(row, column, Mark("format" if kind == "text" else kind, text))
        return value if kind in ("plain", "masked") else text

    def _date(self, days: float) -> str:
        try:
            moment = self.epoch + timedelta(seconds=round(days * 86_400))
        except OverflowError:
            return "#####"  # as a spreadsheet shows it
        if 0 <= days < 1:
            return str(moment.time())
        return str(moment.date() if moment.time() == time() else moment)

    def _live_text(self, row: int, column: int, runs: Sequence[Run], cell_struck: bool) -> tuple[str, bool]:
        """The text without struck-out parts and footnote marks, and whether all of it is struck out."""
        struck = [cell_struck if run.struck is None else run.struck for run in runs]
        live = [run for run, is_struck in zip(runs, struck, strict=True) if not is_struck]
        gone = "".join(run.text for run, is_struck in zip(runs, struck, strict=True) if is_struck).strip()
        if not gone:
            return self._level_text(row, column, runs), False
        kept = "".join(run.text for run in live)
        if not any(map(str.isalnum, kept)):
            return self._level_text(row, column, runs), True
        self.mark(row, column, Mark("struck_part", gone))
        return self._level_text(row, column, live).strip(" \n/,;→>"), False

    def _level_text(self, row: int, column: int, runs: Sequence[Run]) -> str:
        if all(run.script or not run.text.strip() for run in runs):
            return "".join(run.text for run in runs)
        text = ""
        for place, (part, _, script) in enumerate(runs):
            follows = "".join(run.text for run in runs[place + 1 : place + 3]) if script else ""
            if not script or not part.strip() or (script == "subscript" and text[-1:].isalpha()):
                text += part
            elif script == "superscript" and part.strip() in ("o", "O", "0", "°") and text[-1:].isdigit():
                text += part.replace(part.strip(), "°")  # how people without the key type a degree sign
            elif not any(map(str.isdigit, part)) and part.strip(" *†‡#"):
                text += part  # a unit, a prime, or the end of "1st"
            elif not _FOOTNOTE.fullmatch(part) or (text[-1:].isdigit() and re.match(r"[.,]?[0-9]", follows)):
                text += f"^{part}^"  # no footnote, and no parser takes it for a number
            else:
                self.mark(row, column, Mark("raised_part", part.strip()))
        return text

    def _spread_merges(self) -> None:
        """A cell merged down several rows speaks for each of them. What it covers is not seen, and does not count."""
        numbers = sorted(self.rows)
        for rows, columns in self.merges:
            top = self.rows.get(rows.start, [])
            value = top[columns.start] if columns.start < len(top) else ""
            marks = self.marks.get(columns.start, {}).get(rows.start, [])
            if len(columns) > 1 and value != "":
                self.mark(rows.start, columns.start, Mark("merged_across", str(value)))
            for row in numbers[bisect_left(numbers, rows.start) : bisect_right(numbers, rows.stop - 1)]:
                cells = self.rows[row]
                for column in range(columns.start + (row == rows.start), min(columns.stop, len(cells))):
                    cells[column] = ""
                    self.marks.get(column, {}).pop(row, None)
                if row > rows.start and value != "" and cells.count("") < len(cells):
                    self._store(row, columns.start, value)
                    for mark in marks:
                        self.mark(row, columns.start, mark)
