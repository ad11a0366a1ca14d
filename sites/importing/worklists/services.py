"""Mend, dismiss or reopen a left-out row, and mark the stations that will get no position."""

import csv
import io
from collections import defaultdict
from collections.abc import Collection, Mapping

from django.contrib.auth.models import User
from django.db import transaction

from sites.airports.models import Airport
from sites.audit.log import event, log_all
from sites.base.inputs import read_reason, unknown_keys
from sites.base.versions import Seen, StateError, require_version
from sites.errors import FieldErrors, InputError
from sites.importing import services as imports
from sites.importing.models import MARKABLE_SERVICES, Import, LeftOutRow, UnplacedMark
from sites.importing.worklists.storage import save_worklist
from sites.people.access import require_coordinator
from sites.stations.models import Transmitter

State = LeftOutRow.State


def mend_row(
    row: LeftOutRow, cells: Mapping[str, str], *, actor: User, reason: object = "", seen: Seen = None
) -> Import:
    """Import the row by itself, with these cells changed. They go by their headers.

    The import is applied, unless it has a question or would change a station on file: then it is left as a preview.
    """
    require_coordinator(actor, row.airport_id)
    require_version(row, seen)
    _require_state(row, State.OPEN)
    why, texts = read_reason(reason)[:500], {cell["header"]: cell["value"] for cell in row.cells}
    if errors := unknown_keys(cells, texts, "The row has no such cell."):
        raise FieldErrors(errors)
    table = io.StringIO()
    csv.writer(table, quoting=csv.QUOTE_ALL).writerows([texts, (texts | dict(cells)).values()])
    columns = {f"#{place}": cell["answer"] for place, cell in enumerate(row.cells, start=1) if cell["answer"]}
    options = {key: text for key, text in row.reading.items() if text} | {"columns": columns, "removed": "keep"}
    options |= {"airport": row.airport.code, "mends": row.pk, "use_remembered": False}
    job = imports.start_import(actor, f"row {row.number} of {row.file_name}", table.getvalue().encode(), options)
    if job.is_pending:
        return job
    if refusal := _refusal(job):
        imports.discard(job)
        raise refusal
    if job.stage == "questions" or job.counts["changed"] or job.counts.get("doubts"):
        return job
    return imports.apply(job, reason=why)


def _refusal(job: Import) -> InputError | None:
    if job.stage == "failed":
        return InputError(job.error)
    errors = defaultdict(list)
    for error in job.entries["errors"]:
        errors[error["column"] or "cells"].append(error["message"])
    if errors:
        return FieldErrors(dict(errors))
    if job.stage != "questions" and not job.entries["rows"]:
        return InputError("As it stands, the row is no station at this airport. Check its cells, or dismiss it.")
    return None


def dismiss_row(row: LeftOutRow, *, actor: User, reason: object, seen: Seen = None) -> None:
    """Say that the row is no station. Its channels are free again, and the same row in a later file is set aside."""
    require_coordinator(actor, row.airport_id)
    _change_state(row, State.OPEN, State.DISMISSED, read_reason(reason, needed=True), actor, seen)


@transaction.atomic
def dismiss_rows(airport: Airport, row_ids: Collection[int], *, actor: User, reason: object) -> int:
    """Dismiss some of an airport's open rows for one reason, and return how many."""
    require_coordinator(actor, airport.pk)
    airport.lock()
    rows = list(LeftOutRow.objects.open().filter(airport=airport, pk__in=row_ids))
    if not rows:
        raise InputError("Tick at least one row that is open.")
    why = read_reason(reason, needed=True)
    for row in rows:
        row.state, row.reason = State.DISMISSED, why
    save_worklist(airport, rows, "", actor, why)
    return len(rows)


def reopen_row(row: LeftOutRow, *, actor: User, reason: object = "", seen: Seen = None) -> None:
    require_coordinator(actor, row.airport_id)
    _change_state(row, State.DISMISSED, State.OPEN, read_reason(reason), actor, seen)


@transaction.atomic
def _change_state(row: LeftOutRow, before: str, after: str, reason: str, actor: User, seen: Seen) -> None:
    airport = row.airport
    airport.lock()
    row.refresh_from_db()
    require_version(row, seen)
    _require_state(row, before)
    row.state, row.reason = after, "" if after == State.OPEN else reason
    save_worklist(airport, [row], row.file_name, actor, reason)


def _require_state(row: LeftOutRow, state: str) -> None:
    if row.state != state:
        raise StateError(f"{row} is {row.state}, not {state}.")


@transaction.atomic
def mark_unplaced(
    airport: Airport, station_ids: Collection[int], kind: str, *, actor: User, reason: object
) -> list[UnplacedMark]:
    """Say of some stations that they are elsewhere, or that nobody can know where. A mark on file is replaced."""
    require_coordinator(actor, airport.pk)
    airport.lock()
    stations = _chosen(airport, station_ids)
    if kind not in UnplacedMark.Kind.values:
        raise FieldErrors({"kind": "Say whether they are known to be elsewhere, or not knowable."})
    markable = airport.transmitters.current().unlocated().filter(service__in=MARKABLE_SERVICES)
    markable_ids = set(markable.values_list("pk", flat=True))
    if refused := [station.name for station in stations if station.pk not in markable_ids]:
        rule = "Only a station with no position, whose service is atc or other, can be marked"
        raise FieldErrors({"stations": f"{rule}: not {', '.join(refused[:10])}."})
    why = read_reason(reason, needed=True)
    values = {"kind": kind, "reason": why, "marked_by": actor}
    marks = [UnplacedMark.objects.update_or_create(station=station, defaults=values)[0] for station in stations]
    log_all(
        event(
            actor,
            "station.marked",
            one.station,
            airport_id=airport.pk,
            after={"position": one.get_kind_display()},
            reason=why,
        )
        for one in marks
    )
    airport.mark_changed()
    return marks


@transaction.atomic
def unmark_unplaced(airport: Airport, station_ids: Collection[int], *, actor: User, reason: object = "") -> int:
    """Take the marks off these stations, and return how many had one."""
    require_coordinator(actor, airport.pk)
    airport.lock()
    marks, why = UnplacedMark.objects.filter(station__in=_chosen(airport, station_ids)), read_reason(reason)
    log_all(
        event(
            actor,
            "station.unmarked",
            one.station,
            airport_id=airport.pk,
            before={"position": one.get_kind_display()},
            reason=why,
        )
        for one in marks.select_related("station")
    )
    if count := marks.delete()[0]:
        airport.mark_changed()
    return count


def _chosen(airport: Airport, station_ids: Collection[int]) -> list[Transmitter]:
    if not station_ids:
        raise FieldErrors({"stations": "Choose at least one station."})
    wanted = set(station_ids)
    stations = [station for station in airport.transmitters.order_by("pk") if station.pk in wanted]
    if missing := wanted - {station.pk for station in stations}:
        raise FieldErrors({"stations": f"{airport.code} has no station {min(missing)}."})
    return stations
