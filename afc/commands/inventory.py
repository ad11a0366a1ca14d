"""`afc export` and `afc import`: station tables out of the database and into it."""

import os
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from afc.startup import open_database
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.tables.command_line import add_table_arguments, answer_pair, answers_from, read_file, write_file
from sites.tables.formats.fcc import fcc_source
from sites.tables.writer import template_bytes

KINDS = ("csv", "xlsx", "geojson", "kml")


def add_export_arguments(parser: ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("airport", nargs="?", metavar="AIRPORT", help="its ICAO, IATA or FAA code")
    what.add_argument("--template", action="store_true", help="a blank station table with an example row")
    parser.add_argument("--output", "-o", type=Path, metavar="OUT", help="the file to write; else standard output")
    parser.add_argument("--format", choices=KINDS, help="by default the ending of OUT, or csv")
    parser.add_argument("--unlocated", action="store_true", help="only the stations that still need a position")


def export_command(args: Namespace) -> None:
    """Write an airport's inventory, or the blank template."""
    kind = args.format or (args.output.suffix.lower().removeprefix(".") if args.output else "csv")
    allowed = KINDS[:2] if args.template else KINDS
    if kind not in allowed:
        raise InputError(f"Give --format, or an ending for the file, from: {', '.join(allowed)}.")
    if kind == "xlsx" and not args.output and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown in a terminal. Give --output.")
    content = template_bytes(kind) if args.template else _inventory(args.airport, kind, args.unlocated)
    if args.output:
        write_file(args.output, content)
    else:
        sys.stdout.buffer.write(content)


def _inventory(code: str, kind: str, only_unlocated: bool) -> bytes:
    open_database()
    from sites.airports.models import Airport
    from sites.exporting.services import export_inventory

    airport = Airport.objects.with_code(code)
    if airport is None:
        raise InputError(f"No airport on file has the code {quoted(code)}.")
    return export_inventory(airport, kind, None, only_unlocated=only_unlocated)


def add_import_arguments(parser: ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument("--apply", action="store_true", help="write it; without this, only show what would be done")
    parser.add_argument(
        "--licensee",
        action="append",
        default=[],
        metavar="NAME=NAME",
        help="the licensee that a name in the table stands for, or the same name again for a new one",
    )
    parser.add_argument(
        "--openstreetmap", choices=("yes", "no"), help="whether a map file that does not say so came from there"
    )
    parser.add_argument("--user", default="", metavar="USERNAME", help="import as this coordinator, on the record")
    parser.add_argument("--reason", default="", help="a note for the record")
    parser.add_argument("--format", choices=("text", "json"), default="text")


def import_command(args: Namespace) -> None:
    """Preview a table, a public list or a map against the database, and with --apply write it."""
    if os.access(args.file, os.R_OK) and Path(args.file).is_file():
        with Path(args.file).open("rb") as file:
            if source := fcc_source(file):
                open_database()
                from sites.importing.command import import_fcc_file

                import_fcc_file(file, source, args)
                return
    data = read_file(args.file)
    licensees = dict(answer_pair(text, "NAME=NAME") for text in args.licensee)
    options = asdict(answers_from(args)) | {"airport": args.airport, "licensees": licensees}
    open_database()
    from sites.importing.command import import_file

    import_file(data, options, args)
