"""`afc remedy`: find what clears the conflicts in a station table, and write the table with a plan applied."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from afc.commands.study_text import WIDTH, wrapped
from analysis.remedies.plan_rows import records_with_plan, row_changes
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Harm, Limits, Remedies, Tally, apply_plan, find_remedies, remedies_to_json
from analysis.rf.rules import DECLARED_RULES
from analysis.studies.display.remedies import (
    doubt_sentence,
    gain_sentence,
    plan_mark,
    spare_sentence,
    steps_of,
    time_sentence,
)
from analysis.studies.display.wording import excess_text, finding_sentence, listed, plural, station_labels
from analysis.studies.from_file import add_criteria_argument, snapshot_of_table
from analysis.studies.snapshots import parts_of
from sites.base.values import parse_length_ft, parse_power_w
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import InputError
from sites.tables.command_line import add_table_arguments, load_airport_table, write_file
from sites.tables.writer import stations_csv

_FINDINGS_SHOWN = 3


def add_remedy_arguments(parser: ArgumentParser) -> None:
    add_table_arguments(parser)
    add_criteria_argument(parser)
    parser.add_argument("--write", metavar="OUT.csv", help="write the table with the plan applied")
    parser.add_argument("--plan", type=int, default=1, metavar="N", help="which plan to write (default: 1)")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    group = parser.add_argument_group("what may change")
    default = Limits()
    group.add_argument("--across", default=default.move_across_ft, metavar="FEET", help="the farthest move (100)")
    group.add_argument("--up", default=default.move_up_ft, metavar="FEET", help="the most an antenna may rise (25)")
    group.add_argument("--min-power", metavar="WATTS", help="the power needed (half, or the advised power if less)")
    for option, meaning in (
        ("--movable", "a standing station that may move too"),
        ("--fixed", "a station to leave alone"),
    ):
        group.add_argument(option, action="append", default=[], metavar="STATION", help=f"{meaning}; may be repeated")
    group.add_argument("--own-only", action="store_true", help="touch no other licensee's station")
    group.add_argument("--keep-frequency", action="store_true", help="never change a frequency")
    group.add_argument("--change-networked", action="store_true", help="allow a networked channel to change")
    group.add_argument(
        "--measures", type=int, default=default.airport_measures, metavar="N", help="how many, for a whole airport (5)"
    )


def remedy_command(args: Namespace) -> None:
    limits = _limits(args)
    if args.write and Path(args.write).suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError("--write makes a CSV file. Give it a name that ends in .csv.")
    table = load_airport_table(args, [rule.id for rule in DECLARED_RULES])
    if args.write and args.leave_out_bad_rows and table.left_out:
        raise InputError("--write would drop the rows that were left out. Correct them first.")
    snapshot = snapshot_of_table(table, args.set)
    remedies = find_remedies(snapshot, parts_of(bundled_catalogue()), limits)
    if not 1 <= args.plan <= max(len(remedies.plans), 1):
        raise InputError(f"There is no plan {args.plan}: the search found {plural(len(remedies.plans), 'plan')}.")
    if args.write:
        plan = remedies.plans[args.plan - 1] if remedies.plans else None
        records = records_with_plan(plan, table.records, table.origin) if plan else table.records
        write_file(args.write, stations_csv(records))
    if args.format == "json":
        data = remedies_to_json(remedies)
        for entry, plan in zip(data["plans"], remedies.plans, strict=True):
            entry["changes"] = row_changes(plan, table.records, table.origin)
        print(json.dumps(data, indent=2))
    else:
        print("\n".join(map(_folded, _text(snapshot, remedies))))
    if args.write:
        applied = f"with plan {args.plan} applied" if remedies.plans else "with no change"
        print(f"Wrote {args.write}, {applied}.", file=sys.stderr)


def _limits(args: Namespace) -> Limits:
    def read(option: str, parse: Callable[[object], float], value: object) -> float:
        try:
            return parse(value)
        except InputError as error:
            raise InputError(f"{option}: {error}") from None

    return Limits(
        move_across_ft=read("--across", parse_length_ft, args.across),
        move_up_ft=read("--up", parse_length_ft, args.up),
        min_power_w=None if args.min_power is None else read("--min-power", parse_power_w, args.min_power),
        also_movable=tuple(args.movable),
        fixed=tuple(args.fixed),
        own_stations_only=args.own_only,
        change_frequency=not args.keep_frequency,
        change_networked=args.change_networked,
        airport_measures=args.measures,
    )


def _text(snapshot: Snapshot, remedies: Remedies) -> Iterator[str]:
    yield remedies.summary
    yield f"Now: {_tally(remedies.before, remedies.harm)}. {time_sentence(remedies.harm, '')}".strip()
    if not remedies.before.conflicts:
        yield "`afc study` says whether anything is in doubt, and what to measure."
    for number, plan in enumerate(remedies.plans, start=1):
        yield f"\nPlan {number} (parts cost {plan.relative_cost:g}, where one cavity costs 1)"
        if mark := plan_mark(plan):
            yield f"  {mark}."
        for step, measure in enumerate(steps_of(plan), start=1):
            yield f"  {step}. {measure.text}"
            removes = f" {gain_sentence(measure)}".rstrip() if remedies.scope == "airport" else ""
            payers = f" Paid for by {listed(measure.payers)}." if measure.payers else ""
            yield f"     {measure.reason}{removes}{payers}"
        yield from (f"  {effect.text}" for effect in plan.effects)
        retuned = {measure.station for measure in plan.measures if measure.frequency_hz}
        for station in (one for one in snapshot.stations if one.name in retuned and one.network):
            yield (
                f"  {station.name} is in the network {station.network}, whose stations at other airports may have to "
                "change channel too. They are not listed here, and this plan does not count them."
            )
        yield f"  Studied with the plan applied: {_tally(plan.after, plan.harm)}."
        yield from (
            f"  {text}" for text in (time_sentence(plan.harm), spare_sentence(plan), doubt_sentence(plan)) if text
        )
        if plan.remaining:
            yield "  The worst that remains:"
        labels = station_labels(apply_plan(snapshot, plan))
        for finding in plan.remaining[:_FINDINGS_SHOWN]:
            yield f"    {finding.severity.capitalize()}: {finding_sentence(finding, labels)}"
        yield from (f"  {check.station} still fails {check.rule}: {check.message}" for check in plan.failed_checks)
    if remedies.notes:
        yield ""
        yield from remedies.notes


def _folded(line: str) -> str:
    """To the width of `afc study`, under the line's own indent."""
    text = line.lstrip(" ")
    return wrapped(text, line[: len(line) - len(text)]) if len(line) > WIDTH else line


def _tally(tally: Tally, harm: Harm | None) -> str:
    worst = f" (up to {excess_text(harm.worst_excess_db)})" if harm and harm.worst_excess_db is not None else ""
    warnings = "" if tally.warnings is None else f" and {plural(tally.warnings, 'warning')}"
    return f"{plural(tally.conflicts, 'conflict')}{worst}{warnings}"
