"""`afc plan`: find channels, spots and filters for a table's proposed stations together."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from afc.commands.study_text import wrapped
from analysis.planning.roofs.results import Json, plan_to_json, records_with_plan
from analysis.rf.remedies import SPARE_DB
from analysis.rf.roof_planning import Freedom, plan_roof
from analysis.rf.rules import DECLARED_RULES
from analysis.studies.from_file import add_criteria_argument, snapshot_of_table
from analysis.studies.snapshots import parts_of
from sites.base.values import parse_length_ft
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import InputError
from sites.tables.command_line import add_table_arguments, load_airport_table, write_file
from sites.tables.writer import stations_csv


def add_plan_arguments(parser: ArgumentParser) -> None:
    add_table_arguments(parser)
    add_criteria_argument(parser)
    parser.add_argument("--write", metavar="OUT.csv", help="write the whole table with the plan applied")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    group = parser.add_argument_group("what may change")
    group.add_argument("--across", default=0.0, metavar="FEET", help="how far a proposed antenna may move (0)")
    group.add_argument(
        "--pin", action="append", default=[], metavar="STATION", help="a station whose spot stays; may be repeated"
    )
    most_db = Freedom.max_added_loss_db
    group.add_argument("--max-loss", type=float, default=most_db, metavar="DB", help="in one radio's new filters (10)")
    group.add_argument("--own-only", action="store_true", help="fit nothing to another licensee's radio")
    group.add_argument(
        "--spare", type=float, default=SPARE_DB, metavar="DB", help="the room to spare where filters are needed (3)"
    )


def plan_command(args: Namespace) -> None:
    try:
        across_ft = parse_length_ft(args.across)
    except InputError as error:
        raise InputError(f"--across: {error}") from None
    if args.write and Path(args.write).suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError("--write makes a CSV file. Give it a name that ends in .csv.")
    table = load_airport_table(args, [rule.id for rule in DECLARED_RULES], open_channels=True)
    if not any(record.status == "proposed" for record in table.records):
        raise InputError("No row has the status “proposed”, so there is nothing to plan.")
    freedom = Freedom(
        open_channels=table.open_channels,
        move_across_ft=across_ft,
        pinned_spots=args.pin,
        own_stations_only=args.own_only,
        spare_db=args.spare,
        max_added_loss_db=args.max_loss,
    )
    plan = plan_roof(snapshot_of_table(table, args.set), parts_of(bundled_catalogue()), freedom)
    if args.write:
        records = records_with_plan(plan, table.records, table.origin)
        write_file(args.write, stations_csv(records, without_channel={*table.open_channels} & {*plan.unplaced}))
    data = plan_to_json(plan, table.records, table.origin)
    print(json.dumps(data, indent=2) if args.format == "json" else "\n".join(_text(data)))
    if args.write:
        print(f"Wrote {args.write}, with the {'' if plan.is_whole else 'partial '}plan applied.", file=sys.stderr)


def _text(plan: Json) -> Iterator[str]:
    yield from (wrapped(text, "") for text in (plan["summary"], *plan["limits"]))
    if plan["study_summary"]:
        yield wrapped(f"A full study of the plan: {plan['study_summary']}", "")
    sections = {
        "Stations": map(_station_line, plan["stations"]),
        "Work on standing radios": (
            f"{one['station']}{f' ({owner})' if (owner := one['owner']) else ''}: {one['filters']}"
            for one in plan["fittings"]
        ),
        "Parts list": (f"{one['count']} × {one['part']}" for one in plan["parts"]),
        "Notes": plan["notes"],
    }
    for title, lines in sections.items():
        if indented := [wrapped(line, "  ") for line in lines]:
            yield from ("", title, *indented)


def _station_line(one: Json) -> str:
    line = f"{one['name']}: {one['frequency_mhz']} MHz{'' if one['chose_channel'] else ' (kept)'}"
    if one["moved_ft"]:
        line += f", moved {one['moved_ft']:,.0f} ft to east {one['east_ft']:g} ft, north {one['north_ft']:g} ft"
    return f"{line}, with {one['filters']} (loses {one['loss_db']:g} dB)" if one["filters"] else line
