"""`afc import` for a map file."""

import json
from argparse import Namespace
from pathlib import Path

from django.contrib.auth.models import User

from sites.airports.models import Airport
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.people.access import access_of
from sites.roofs.importing.plan import plan_import, read_for
from sites.roofs.importing.services import apply_import, report_of


def import_map(data: bytes, args: Namespace, actor: User | None) -> None:
    """Print what the file would change, and with --apply write it."""
    if not args.airport:
        raise InputError("This is a map file. Give its airport with --airport CODE.")
    airport = Airport.objects.with_code(args.airport)
    if airport is None:
        raise InputError(f"No airport on file has the code {quoted(args.airport)}. Add it, or its stations, first.")
    if actor and not access_of(actor).coordinates(airport.pk):
        raise InputError(f"{quoted(actor)} is no coordinator of {airport.code}.")
    reading, osm = read_for(airport, data), {"yes": True, "no": False}.get(args.openstreetmap)
    if args.apply:
        plan = apply_import(airport, reading, {}, osm, file_name=Path(args.file).name, actor=actor, reason=args.reason)
    else:
        plan = plan_import(airport, reading, {}, osm)
    report = report_of(plan, applied=args.apply, openstreetmap=osm)
    if args.format == "json":
        print(json.dumps(report))
        return
    for one in report["features"]:
        if one["action"] != "unchanged":
            print(
                f"{one['action'].replace('_', ' '):<9} {one['kind']} {one['name']}  {' '.join(one['notes'])}".rstrip()
            )
    for group in report["set_aside"]:
        print(f"set aside {group['count']:,}: {group['reason']} Such as: {', '.join(group['examples'])}")
    for line in filter(None, [*(f"notice    {notice}" for notice in report["notices"]), plan.credit, plan.headline]):
        print(line)
    if not args.apply and any(entry.action in ("new", "changed") for entry in plan.entries):
        print("Nothing was written. Add --apply to import it.")
