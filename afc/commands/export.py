"""`afc export`: an airport's inventory, or the blank template."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from afc.startup import open_database
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.exporting.services import template_bytes

KINDS = ("csv", "xlsx", "geojson", "kml")


def add_arguments(parser: ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("airport", nargs="?", metavar="AIRPORT", help="its ICAO, IATA or FAA code")
    what.add_argument("--template", action="store_true", help="a blank station table with an example row")
    parser.add_argument("--output", "-o", type=Path, metavar="OUT", help="the file to write; else standard output")
    parser.add_argument("--format", choices=KINDS, help="by default the ending of OUT, or csv")
    parser.add_argument("--unlocated", action="store_true", help="only the stations that still need a position")


def run(args: Namespace) -> int:
    kind = args.format or (args.output.suffix.lower().removeprefix(".") if args.output else "csv")
    allowed = KINDS[:2] if args.template else KINDS
    if kind not in allowed:
        raise InputError(f"Give --format, or an ending for the file, from: {', '.join(allowed)}.")
    if kind == "xlsx" and not args.output and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown in a terminal. Give --output.")
    content = template_bytes(kind) if args.template else _inventory(args.airport, kind, args.unlocated)
    if not args.output:
        sys.stdout.buffer.write(content)
        return 0
    try:
        args.output.write_bytes(content)
    except OSError as error:
        raise InputError(f"{args.output} cannot be written: {error.strerror}.") from None
    return 0


def _inventory(code: str, kind: str, only_unlocated: bool) -> bytes:
    open_database()
    from sites.airports.models import Airport
    from sites.exporting.services import export_inventory

    airport = Airport.objects.with_code(code)
    if airport is None:
        raise InputError(f"No airport on file has the code {quoted(code)}.")
    return export_inventory(airport, kind, None, only_unlocated=only_unlocated)
