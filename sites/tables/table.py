"""A table as it was read, what the reader has to say about it, and what it needs to be told."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from sites.base.geometry import Position
from sites.base.values.text import is_blank, plain_signs, quoted, tidy
from sites.errors import InputError
from sites.stations.fields import FIELDS

if TYPE_CHECKING:
    from sites.tables.formats.list_entries import Entry

Cell = str | int | float
Source = Literal["stations", "nasr", "ourairports", "runways", "fm_query", "uls"]
SOURCE_NAMES = {
    "stations": "Station table",
    "nasr": "FAA NASR frequencies",
    "ourairports": "OurAirports frequencies",
    "runways": "OurAirports runways",
    "fm_query": "FCC FM Query",
    "uls": "FCC ULS licences",
}
IGNORE = "ignore"
KEEP = "keep"  # a column that is no field stays with its station as text
LEAVE_OUT = {IGNORE: "Leave it out"}
# The answers that hold for a whole table, by their field of Answers.
OTHER_COLUMNS = (KEEP, IGNORE)
REMOVED = ("keep", "leave-out")
COVERAGE_FROM_USE = ("yes", "no")
SHARED_ANTENNAS = ("join", "own", "later")


def text_of(cell: Cell) -> str:
    return tidy(cell) if isinstance(cell, str) else repr(cell).removesuffix(".0")


def checked_answer(answer: str, key: str, choices: Sequence[str]) -> str:
    """The answer, if it is one of the choices or empty."""
    if answer and answer not in choices:
        raise InputError(f"The answer for {key} is {' or '.join(choices)}, not {quoted(answer)}.")
    return answer


def rows_named(numbers: Sequence[int], most: int = 15) -> str:
    """Like "Rows 4, 9 and 12", to begin a sentence."""
    *names, last = [*map(str, numbers[:most]), *([f"{len(numbers) - most:,} more"] if numbers[most:] else [])]
    return f"Rows {', '.join(names)} and {last}" if names else f"Row {last}"


class Line(NamedTuple):
    """One line of a sheet, before its columns are known."""

    number: int  # as a spreadsheet numbers its rows
    cells: list[Cell]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


class ShownNumber(str):
    """A workbook's number with what its format adds, like "9.5 m". Nobody typed its decimal point."""


class MarkedCells(NamedTuple):
    """The cells of one column that a workbook's formatting marks in one way."""

    kind: str
    column: int
    texts: dict[int, str]  # by row number: what a notice quotes


@dataclass
class Formatting:
    """What a workbook says of a sheet's cells beyond their values."""

    marked: list[MarkedCells] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)  # by number
    hidden_columns: list[int] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # the kinds that could not be read


@dataclass
class Sheet:
    """The lines that hold anything."""

    lines: list[Line]
    name: str = ""
    separator: str = ""  # empty for a workbook
    hidden: bool = False
    formatting: Formatting = field(default_factory=Formatting)


@dataclass(frozen=True, kw_only=True)
class Answers:
    """What a user has said about a file. Each text field is the key of the Question that it answers."""

    columns: Mapping[str, str] = field(default_factory=dict)  # header or "#3" -> "field", "field:unit", KEEP or IGNORE
    corrections: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # row number -> column -> its new text
    sheet: str = ""
    encoding: str = ""
    decimal: str = ""  # "point" or "comma"
    dates: str = ""  # "day-first" or "month-first"
    struck_rows: str = ""  # one of REMOVED, for a workbook's rows that are struck out
    hidden_rows: str = ""  # likewise, for those that are hidden or filtered out
    struck_cells: str = ""  # likewise, for cells that are struck out in a row that is not
    other_columns: str = ""  # one of OTHER_COLUMNS, for all the columns that suggest no field
    removed: str = ""  # one of REMOVED, for the rows that say that their station is gone
    coverage_from_use: str = ""  # one of COVERAGE_FROM_USE
    shared_antennas: str = ""  # one of SHARED_ANTENNAS, for the rows whose notes speak of one


class Question(NamedTuple):
    """What the reader must be told, because a guess could change a study."""

    key: str  # a field of Answers, or "#3" for the third column
    text: str
    choices: Mapping[str, str]  # answer -> label; for a column, only the likely ones
    subject: str = ""  # what its answer is given for: a column's header, or a licensee's name

    @property
    def with_options(self) -> str:
        """The question, and the command-line options that answer it."""
        if self.key == "airport":
            return f"{self.text} Give --airport CODE."
        option = "--column" if self.key.startswith("#") else f"--{self.key.replace('_', '-')}"
        answers = (f"{self.subject}={answer}" if self.subject else answer for answer in self.choices)
        single = " For one column, give --column HEADER=FIELD:UNIT." if self.key == "other_columns" else ""
        return f"{self.text} Give {option} with one of: {', '.join(map(shlex.quote, answers))}.{single}"


class UnansweredError(InputError):
    """Reading cannot go on until this is answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.text)
        self.question = question


class Remark(NamedTuple):
    """An error, a notice, or the reason why a row was set aside."""

    row: int | None
    column: str  # its header, as the file has it
    message: str
    weighty: bool = False  # it tells of a study that may be wrongly clear, or of something on file that would be lost

    def __str__(self) -> str:
        parts = (f"row {self.row}" if self.row else "", f"column “{self.column}”" if self.column else "")
        place = ", ".join(filter(None, parts))
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


@dataclass
class Column:
    """A column of the file, and the field that it is read as."""

    index: int
    header: str
    samples: list[str]
    field: str = ""  # empty: it is not read
    unit: str = ""
    answered: bool = False
    notation: str = ""  # how it writes the field, if not in the field's own way: see `meaning.notations`
    explained: bool = False  # it is no field, but what it holds is known
    dropped: bool = False  # it is no field, and is not kept as text either

    @property
    def key(self) -> str:
        return f"#{self.index + 1}"

    @property
    def unrecognised(self) -> bool:
        return bool(self.samples) and not (self.field or self.answered or self.explained)

    @property
    def title(self) -> str:
        return self.header or self.key


def column_holding(name: str, columns: Sequence[Column]) -> Column | None:
    """The column that is read as this field, if it has any value."""
    return next((column for column in columns if column.field == name and column.samples), None)


def assign_field(column: Column, name: str, unit: str, columns: Sequence[Column]) -> None:
    """Read the column as this field, in place of any other column."""
    for other in (other for other in columns if other.field == name):
        other.field = ""
    column.field, column.unit = name, unit


def unit_of(name: str, columns: Sequence[Column]) -> str:
    """The unit of this field's bare figures."""
    return next((column.unit for column in columns if column.field == name), "") or FIELDS[name].unit


class Row(NamedTuple):
    """One station's or runway's values."""

    number: int
    values: dict[str, Any]  # by public column name, not yet validated
    faults: tuple[Remark, ...] = ()  # of the row's shape, which validation cannot see
    near: Position | None = None  # where a public list says that the airport is
    unknown: tuple[str, ...] = ()  # the fields whose cell says "?" or the like
    own_antenna: bool = False  # its notes speak of a shared antenna, and the user says that it has its own

    @property
    def airport(self) -> str:
        """As it was typed, or empty."""
        cell = self.values.get("airport", "")
        return "" if is_blank(cell) else plain_signs(text_of(cell)).rstrip(".")


@dataclass
class Table:
    """A file as it was read: its rows, or the questions that must be answered first."""

    source: Source = "stations"
    sheet: str = ""
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # while there are any, there are no rows
    suggestions: list[Question] = field(default_factory=list)  # left open, these take the cautious reading
    notices: list[Remark] = field(default_factory=list)
    set_aside: list[Remark] = field(default_factory=list)
    sites: list["Entry"] = field(default_factory=list)  # of NASR: the rows that give a site's own position
    listed_airports: dict[int, str] = field(default_factory=dict)  # of a public list: every row's airport code
    # By row number: see corrections.py.
    cells: dict[int, tuple[Cell, ...]] = field(default_factory=dict)  # as the file has them
    corrections: dict[int, dict[int, str]] = field(default_factory=dict)  # by the column's index
    strays: dict[int, tuple[Cell, ...]] = field(default_factory=dict)  # lines taken for notes that name a frequency
    decimal_mark: str | None = None
    day_first: bool | None = None

    @property
    def headers_by_field(self) -> dict[str, str]:
        return {column.field: column.title for column in self.columns if column.field}
