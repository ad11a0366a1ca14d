"""Put a table's rows through the one validation path, and word the outcome by row and column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from sites.errors import FieldErrors
from sites.stations.record import StationRecord
from sites.stations.validation import StationContext, clean_stations
from sites.tables.table import Remark, Row, Table


@dataclass
class Checked:
    records: dict[int, StationRecord] = field(default_factory=dict)  # by row number
    errors: list[Remark] = field(default_factory=list)
    notices: list[Remark] = field(default_factory=list)


def check_rows(table: Table, rows: Sequence[Row], context: StationContext) -> Checked:
    """`rows` are of one airport."""
    units = {column.field: column.unit for column in table.columns if column.field and column.unit}
    context = replace(context, units=units, decimal_mark=table.decimal_mark, day_first=table.day_first)
    outcomes = clean_stations((row.values for row in rows), context, [f"row {row.number}" for row in rows])
    headers, checked = table.headers_by_field, Checked()
    for row, outcome in zip(rows, outcomes, strict=True):
        checked.errors += row.faults
        if isinstance(outcome, FieldErrors):
            explained = {fault.column for fault in row.faults}
            errors = error_remarks(row.number, outcome, headers)
            checked.errors += [error for error in errors if error.column not in explained]
        elif not row.faults:
            checked.records[row.number] = outcome.record
            checked.notices += [Remark(row.number, headers.get(name, name), text) for name, text in outcome.notices]
    return checked


def error_remarks(number: int, refused: FieldErrors, headers: Mapping[str, str]) -> list[Remark]:
    return [
        Remark(number, headers.get(column, column), message)
        for column, messages in refused.errors.items()
        for message in messages
    ]
