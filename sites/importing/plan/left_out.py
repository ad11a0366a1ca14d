"""Plan what an import does to the worklist: its bad rows go on it, and its good rows settle what they bring in."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sites.airports.lookup import find_airport
from sites.airports.models import Airport
from sites.base.values.text import printable, quoted, squashed
from sites.errors import InputError
from sites.importing.models import LeftOutRow
from sites.importing.plan import AirportPlan, Plan
from sites.stations.fields import FIELDS, StationData
from sites.tables.columns import DATE_ORDERS, DECIMAL_MARKS
from sites.tables.corrections import CHANNEL_FIELDS, channels_of_row, current_text, stray_rows
from sites.tables.table import IGNORE, KEEP, Column, Remark, Table

State = LeftOutRow.State
MAX_CELL_LENGTH = 2000
_STRAY = "It was taken for a note, but names a channel that no row has."


def plan_worklist(plan: Plan, stations: Mapping[int, StationData]) -> None:
    """Fill each airport's `worklist`. A bad row that was dismissed, or mended on the worklist, is no error."""
    causes: dict[int, list[Remark]] = defaultdict(list)
    for error in plan.errors:
        causes[error.row or 0].append(error)
    strays = stray_rows(plan.table)
    causes |= {number: [Remark(number, "", _STRAY)] for number in strays}
    for number in plan.options.dismissed:
        if not number.isdecimal() or len(number) > 9:
            raise InputError(f"{quoted(number)} is not the number of a row to dismiss.")
    taken = {outcome.row for outcome in plan.outcomes}
    ownerless = _ownerless(plan, causes)
    for target in plan.airports:
        numbers = [row.number for row in target.rows]
        bad = [
            _left_out(plan, target, number, causes[number])
            for number in sorted({*numbers, *ownerless})
            if number in causes
        ]
        on_file = list(LeftOutRow.objects.filter(airport=target.airport.pk or 0).order_by("pk"))
        still_open = _keep(plan, target, bad, on_file)
        _settle(plan, target, still_open, [stations[number] for number in numbers if number in taken])
    plan.errors = [error for error in plan.errors if error.row not in plan.dismissed]
    plan.set_aside = [remark for remark in plan.set_aside if remark.row not in plan.dismissed]
    plan.set_aside += [Remark(number, "", reason) for number, reason in plan.dismissed.items()]
    kept = (number for number in strays if number in ownerless and number not in plan.dismissed)
    plan.notices += [Remark(number, "", f"{_STRAY} It goes on the worklist.", weighty=True) for number in kept]


def _ownerless(plan: Plan, causes: Mapping[int, object]) -> set[int]:
    """Bad rows that name no airport there is. In a table of one airport they are most likely that one's."""
    if len(plan.airports) != 1:
        return set()
    ours = {row.number for row in plan.airports[0].rows}
    named = {row.number: row.airport for row in plan.table.rows if row.number in causes and row.number not in ours}
    real = {code for code in set(named.values()) if code and (find_airport(code) or Airport.objects.with_code(code))}
    elsewhere = {number for number, code in named.items() if code in real}
    return set(causes) - ours - elsewhere - {0}


def _keep(
    plan: Plan, target: AirportPlan, bad: Sequence[LeftOutRow], on_file: Sequence[LeftOutRow]
) -> list[LeftOutRow]:
    """Put the bad rows on the worklist, each in the place of its earlier self. Return the other open rows."""
    by_cells = {_wording(row): row for row in on_file}
    others = {row.pk: row for row in on_file if row.state == State.OPEN}
    by_name: dict[str, list[LeftOutRow]] = defaultdict(list)
    for row in others.values():
        by_name[row.name.casefold()].append(row)
    for row in bad:
        twin = by_cells.get(_wording(row))
        if twin and twin.state != State.OPEN:
            plan.dismissed[row.number] = f"It was {twin.state} before, and has not changed. {twin.reason}"
            continue
        namesakes = (old for old in by_name[row.name.casefold()] if row.name and old.pk in others)
        earlier = twin or next((old for old in namesakes if _covers(row.channels, old)), None)
        if reason := plan.options.dismissed.get(str(row.number)):
            row.state, row.reason = State.DISMISSED, reason
            plan.dismissed[row.number] = f"You dismissed it: {reason}"
        if earlier:
            others.pop(earlier.pk, None)
            row.pk, row.version, row.left_out_at = earlier.pk, earlier.version, earlier.left_out_at
        if not twin or reason:
            target.worklist.append(row)
    return list(others.values())


def _settle(plan: Plan, target: AirportPlan, rows: Sequence[LeftOutRow], stations: Sequence[StationData]) -> None:
    by_name = {station.name.casefold(): station for station in stations}
    new = [*target.to_save, *target.to_propose]
    for row in rows:
        if row.pk == plan.options.mends:
            likely = list(stations)
        else:
            # A row whose name was its fault comes back under another, and only its channels tell.
            renamed = bool(row.channels) and (not row.name or _is_cause(row, ["name"]))
            named = new if renamed else list(filter(None, [by_name.get(row.name.casefold())]))
            likely = [one for one in named if _covers([*one.channels, *filter(None, [one.rx_channel])], row)]
        if likely:
            row.state, row.reason = State.IMPORTED, f"It came in as {likely[0].name}."
            target.worklist.append(row)


def _covers(channels: Sequence[Sequence[int]], row: LeftOutRow) -> bool:
    """Whether no channel of the row would be forgotten. One in a cell that could not be read was only a guess."""
    return _is_cause(row, CHANNEL_FIELDS) or {hz for hz, _ in row.channels} <= {channel[0] for channel in channels}


def _is_cause(row: LeftOutRow, fields: Sequence[str]) -> bool:
    headers = {cell["header"] for cell in row.cells if cell["field"] in fields}
    return any(cause["column"] in headers for cause in row.causes)


def _wording(row: LeftOutRow) -> frozenset[tuple[str, str]]:
    return frozenset((cell["header"], cell["value"]) for cell in row.cells if cell["value"])


def _left_out(plan: Plan, target: AirportPlan, number: int, causes: Sequence[Remark]) -> LeftOutRow:
    table, cells = plan.table, list(_cells(plan.table, number, causes))
    texts = {cell["field"]: cell["value"] for cell in cells}
    reading = {
        "decimal": next((key for key, mark in DECIMAL_MARKS.items() if mark == table.decimal_mark), ""),
        "dates": next((key for key, first in DATE_ORDERS.items() if first == table.day_first), ""),
        "coverage_from_use": plan.options.coverage_from_use or "no",
    }
    return LeftOutRow(
        airport=target.airport,
        sheet=printable(table.sheet)[:200],
        number=number,
        name=texts.get("name", "")[:200],
        cells=cells,
        reading=reading,
        causes=[{"column": cause.column, "message": cause.message} for cause in causes],
        channels=[list(channel) for channel in channels_of_row(table, number)],
        is_proposed=FIELDS["status"].spellings.get(squashed(texts.get("status", ""))) == "proposed",
    )


def _cells(table: Table, number: int, causes: Sequence[Remark]) -> Iterator[dict[str, Any]]:
    """Each with the answer that reads its column the same way again, and then what the table has no column for."""
    titles = Counter(column.title for column in table.columns)
    for column in table.columns:
        header = column.title if titles[column.title] == 1 else f"{column.title} {column.key}"
        value = printable(current_text(table, number, column))[:MAX_CELL_LENGTH]
        yield {"header": header, "field": column.field, "answer": _answer_for(column), "value": value}
    for name in dict.fromkeys(cause.column for cause in causes):
        if name in FIELDS and name not in titles:
            yield {"header": name, "field": name, "answer": "", "value": ""}


def _answer_for(column: Column) -> str:
    if not column.field:
        return IGNORE if column.dropped else KEEP
    if column.notation:
        return ""  # its header says how it is written, or it is asked about again
    return f"{column.field}:{column.unit}" if column.unit else column.field
