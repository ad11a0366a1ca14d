"""`afc study FILE`: a proposal's study if a row is proposed, else the airport's. It needs no database."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from afc.commands.study_text import study_text
from analysis.rf.rules import DECLARED_RULES
from analysis.rf.study import run_study
from analysis.studies.display.formats import FINDING_COLUMNS, finding_rows, study_to_json
from analysis.studies.from_file import add_criteria_argument, snapshot_of_table
from analysis.studies.snapshots import parts_of
from sites.equipment.catalogue import bundled_catalogue
from sites.tables.command_line import add_table_arguments, load_airport_table, write_file
from sites.tables.writer import csv_text


def add_study_arguments(parser: ArgumentParser) -> None:
    add_table_arguments(parser)
    add_criteria_argument(parser)
    parser.add_argument("--format", choices=["text", "json", "csv"], default="text", help="text shows only the worst")
    parser.add_argument(
        "--keep", type=_keep, default=20, metavar="N|all", help="findings kept for each victim and mechanism (20)"
    )
    parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write the report, with remedies")


def study_command(args: Namespace) -> None:
    snapshot = snapshot_of_table(load_airport_table(args, [rule.id for rule in DECLARED_RULES]), args.set)
    result = run_study(snapshot, keep=args.keep)
    if args.pdf:
        from analysis.reports.report import report_with_remedies  # reportlab is slow to import

        write_file(args.pdf, report_with_remedies(snapshot, result, parts_of(bundled_catalogue())))
    if args.format == "json":
        print(json.dumps(study_to_json(snapshot, result), allow_nan=False))
    elif args.format == "csv":
        sys.stdout.write(csv_text(FINDING_COLUMNS, finding_rows(snapshot, result.findings)))
    else:
        print(study_text(snapshot, result))


def _keep(text: str) -> int | None:
    if text == "all":
        return None
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise ArgumentTypeError("give a whole number above 0, or all")
    return int(text)
