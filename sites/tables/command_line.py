"""The arguments that every command which reads a table shares."""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from pathlib import Path

from sites.base.values.text import quoted
from sites.errors import InputError
from sites.tables import limits
from sites.tables.columns import DATE_ORDERS, DECIMAL_MARKS
from sites.tables.single import AirportTable, read_airport_table
from sites.tables.table import COVERAGE_FROM_USE, OTHER_COLUMNS, REMOVED, SHARED_ANTENNAS, Answers


def add_table_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table in CSV, TSV, xlsx, xls or ods; - for standard input")
    group = parser.add_argument_group("reading the table")
    group.add_argument("--airport", default="", metavar="CODE", help="the airport, if the table names none or several")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="HEADER=FIELD[:UNIT]",
        help="what a column holds, like 'Mast=height_ft:m', 'Rack=keep' or 'Slot=ignore'; may be repeated",
    )
    group.add_argument(
        "--leave-out-bad-rows",
        action="store_true",
        help="go on without rows that have errors; studies are then incomplete",
    )
    group.add_argument(
        "--correct", action="append", default=[], metavar="ROW:HEADER=TEXT", help="a cell's right text; may be repeated"
    )
    group.add_argument("--sheet", default="", metavar="NAME", help="the workbook's sheet")
    group.add_argument("--encoding", default="", metavar="NAME", help="the text's encoding, like cp1251")
    group.add_argument("--decimal", default="", choices=DECIMAL_MARKS, help="the decimal mark")
    group.add_argument("--dates", default="", choices=DATE_ORDERS, help="how 01/02/2027 is read")
    group.add_argument("--struck-rows", default="", choices=REMOVED, help="a workbook's struck-out rows")
    group.add_argument("--hidden-rows", default="", choices=REMOVED, help="a workbook's hidden or filtered rows")
    group.add_argument("--struck-cells", default="", choices=REMOVED, help="struck-out cells in its other rows")
    group.add_argument("--other-columns", default="", choices=OTHER_COLUMNS, help="all columns that suggest no field")
    group.add_argument("--removed", default="", choices=REMOVED, help="rows that say that their station is gone")
    group.add_argument(
        "--coverage-from-use", default="", choices=COVERAGE_FROM_USE, help="whether a use like Ramp sets the coverage"
    )
    group.add_argument(
        "--shared-antennas", default="", choices=SHARED_ANTENNAS, help="for rows whose notes speak of a shared antenna"
    )


def answers_from(args: Namespace) -> Answers:
    return Answers(
        columns=dict(answer_pair(text, "HEADER=FIELD or HEADER=FIELD:UNIT") for text in args.column),
        corrections=_corrections(args.correct),
        sheet=args.sheet,
        encoding=args.encoding,
        decimal=args.decimal,
        dates=args.dates,
        struck_rows=args.struck_rows,
        hidden_rows=args.hidden_rows,
        struck_cells=args.struck_cells,
        other_columns=args.other_columns,
        removed=args.removed,
        coverage_from_use=args.coverage_from_use,
        shared_antennas=args.shared_antennas,
    )


def _corrections(texts: Collection[str]) -> dict[str, dict[str, str]]:
    corrections: dict[str, dict[str, str]] = {}
    for text in texts:
        if not (parts := re.fullmatch(r"([0-9]+):([^=]+)=(.*)", text)):
            raise InputError(f"{quoted(text)} is not written as ROW:HEADER=TEXT, like 19:Long=-87.91.")
        corrections.setdefault(parts[1], {})[parts[2].strip()] = parts[3].strip()
    return corrections


def answer_pair(text: str, pattern: str) -> tuple[str, str]:
    """Split an argument at its last equals sign. `pattern` is how the error says to write it."""
    header, equals, answer = text.rpartition("=")
    if not equals:
        raise InputError(f"{quoted(text)} has no equals sign. Write {pattern}.")
    return header.strip(), answer.strip()


def read_file(name: str) -> bytes:
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            data = file.read(limits.MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None
    limits.check_size(len(data))
    return data


def write_file(name: str | Path, content: bytes) -> None:
    try:
        Path(name).write_bytes(content)
    except OSError as error:
        raise InputError(f"{name} cannot be written: {error.strerror}.") from None


def load_airport_table(
    args: Namespace, declarable: Collection[str] | None = None, *, open_channels: bool = False
) -> AirportTable:
    """Read the file that `add_table_arguments` asked for, and print its notices on standard error."""
    table = read_airport_table(
        read_file(args.file),
        answers_from(args),
        args.airport,
        declarable,
        leave_out_bad_rows=args.leave_out_bad_rows,
        open_channels=open_channels,
    )
    for notice in table.notices:
        print(f"Notice: {notice}", file=sys.stderr)
    return table
