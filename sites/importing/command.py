"""An import from the command line, done in this process with no worker."""

import json
import os
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from django.contrib.auth.models import User

from sites.base.values import parse_text
from sites.base.values.text import printable, quoted
from sites.errors import InputError
from sites.importing.listings.files import plan_fcc_file
from sites.importing.plan import Options, Plan
from sites.importing.plan.planner import plan_import
from sites.importing.report import changes_text, counted, headline, public_report, report_of
from sites.importing.tasks import apply_at_once, refusal
from sites.people.access import access_of
from sites.roofs.importing.command import import_map
from sites.roofs.importing.files import is_map_file
from sites.tables.table import Source


def import_file(data: bytes, options: dict[str, Any], args: Namespace) -> None:
    """Print the report. InputError lists the questions and errors that stand in the way."""
    actor, reason = _actor(args.user), parse_text(args.reason, 500)
    if is_map_file(data):
        import_map(data, args, actor)
        return
    _finish(plan_import(data, Options(**options), actor), len(data), args, actor, reason)


def import_fcc_file(file: IO[bytes], source: Source, args: Namespace) -> None:
    """As `import_file`, for one of the FCC's files, which is streamed."""
    actor, reason = _actor(args.user), parse_text(args.reason, 500)
    plan = plan_fcc_file(file, source, args.airport, actor)
    _finish(plan, min(file.seek(0, os.SEEK_END), 2**31 - 1), args, actor, reason)


def _finish(plan: Plan, size_bytes: int, args: Namespace, actor: User | None, reason: str) -> None:
    summary, entries = report = report_of(plan)
    cause = refusal(summary, args.leave_out_bad_rows)
    applied = args.apply and not cause
    if applied:
        summary = apply_at_once(plan, report, Path(args.file).name, size_bytes, actor, reason).summary
    if args.format == "json":
        print(json.dumps({"applied": applied, "counts": summary["counts"], **public_report(summary, entries)}))
    elif not plan.table.questions:
        print(*_text(plan, summary, entries, applied, blocked=bool(cause)), sep="\n")
    if cause:
        raise InputError(
            "\n".join([cause, *(question.with_options for question in plan.questions), *map(str, plan.errors)])
        )


def _actor(username: str) -> User | None:
    if not username:
        return None
    user = User.objects.filter(username=printable(username)).first()
    if user is None or not access_of(user).is_coordinator:
        raise InputError(f"{quoted(username)} is no coordinator.")
    return user


def _text(plan: Plan, summary: dict[str, Any], entries: dict[str, Any], applied: bool, blocked: bool) -> Iterator[str]:
    for row in entries["rows"]:
        if row["action"] != "unchanged":
            what = f"{row['airport']} {row['name']}  {changes_text(row['changes']) or row['frequency_mhz']}"
            yield f"{row['action']:<9} row {row['row']}: {what}".rstrip()
    for line in plan.follow_ups:
        yield f"{'gone' if line.task == 'gone' else 'to check':<9} {line.airport} {line.name}: {line.detail}"
    yield from (f"notice    {remark}" for remark in plan.notices)
    yield from (f"set aside {remark}" for remark in plan.set_aside)
    yield from (f"left out  {remark}" for remark in plan.errors if not blocked)
    if applied and summary["worklist"]["open"]:
        yield f"Put on the worklist, which keeps studies incomplete: {counted(summary['worklist']['open'], 'row')}."
    if plan.rows_elsewhere:
        where = "too far away" if plan.table.source in ("fm_query", "uls") else "of other airports"
        yield f"Rows {where}, left out: {plan.rows_elsewhere:,}."
    if new_airports := [airport["code"] for airport in summary["airports"] if airport["new"]]:
        yield f"New airports: {', '.join(new_airports)}."
    if plan.new_licensees:
        yield f"New licensees: {', '.join(plan.new_licensees)}."
    yield headline(summary, applied)
    if not applied and not blocked and any(target.has_work for target in plan.airports):
        yield "Nothing was written. Add --apply to import it."
