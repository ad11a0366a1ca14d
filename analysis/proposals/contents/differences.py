"""How one station row differs from another."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sites.base.figures import shown_cell, shown_change
from sites.stations.fields import COLUMNS, FIELDS, HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS, FilterChoice
from sites.stations.rows import complete_row, format_filters, from_row, parse_filters, to_cells

Row = Mapping[str, Any]
# The workflow sets these, whatever a row says.
MANAGED_COLUMNS = ("airport", "licensee", "status", "installed_on", "partial_dates", "extra")
PAPERWORK_COLUMNS = tuple(name for name, field in FIELDS.items() if field.paperwork)


class Difference(NamedTuple):
    """A change to one field. `before` and `after` are rounded for people, and the API gives the exact ones."""

    field: str
    label: str
    exact_before: str
    exact_after: str

    @property
    def before(self) -> str:
        return shown_change(self.field, self.exact_before, self.exact_after)[0]

    @property
    def after(self) -> str:
        return shown_change(self.field, self.exact_before, self.exact_after)[1]


def changed_columns(before: Row, after: Row) -> list[str]:
    old, new = complete_row(before), complete_row(after)
    return [column for column in COLUMNS if column not in MANAGED_COLUMNS and old[column] != new[column]]


def differences(before: Row, after: Row) -> list[Difference]:
    old, new = _cells_with_units(before), _cells_with_units(after)
    return [Difference(name, FIELDS[name].label, old[name], new[name]) for name in changed_columns(before, after)]


def _cells_with_units(row: Row) -> dict[str, str]:
    cells = to_cells(from_row(row))
    return {column: f"{cell} {FIELDS[column].unit}".strip() if cell else "" for column, cell in cells.items()}


def added_filters(before: Row, after: Row) -> list[FilterChoice]:
    return list((Counter(parse_filters(after["filters"])) - Counter(parse_filters(before["filters"]))).elements())


def can_raise_a_level(before: Row, after: Row) -> bool:
    """Whether a change could raise an interference level. Paperwork cannot, nor can a further filter."""
    columns = set(changed_columns(before, after)) - {*PAPERWORK_COLUMNS, "filters"}
    return bool(columns or added_filters(after, before))


def rebased(before: Row, after: Row, today: Row) -> dict[str, Any]:
    """Today's row with the change from `before` to `after` made to it, so that no edit in between is undone."""
    columns = set(changed_columns(before, after))
    for together in (POSITION_COLUMNS, HEIGHT_COLUMNS, PLACE_COLUMNS):
        if columns & set(together):
            columns |= set(together)
    if "licence_expires" in columns:
        kept, stated = (complete_row(one)["partial_dates"] for one in (today, after))
        partial = {key: text for key, text in kept.items() if key != "licence_expires"}
        today = dict(today, partial_dates=partial | {key: stated[key] for key in stated.keys() & {"licence_expires"}})
    row = dict(today) | {column: complete_row(after)[column] for column in columns}
    if "filters" in columns and today["filters"] != before["filters"]:
        old, new, now = (Counter(parse_filters(version["filters"])) for version in (before, after, today))
        # A filter that both sides added is one filter, entered early. Counting it twice would overstate the loss.
        row["filters"] = format_filters(((now & new & old) + ((new - old) | (now - old))).elements())
    return row


def facts_of(row: Row, columns: Iterable[str]) -> list[tuple[str, str]]:
    """The label and value of each of these columns that is filled in. A position reads as one fact."""
    cells = _cells_with_units(row)
    facts = {
        "Position" if column in POSITION_COLUMNS else FIELDS[column].label: (
            _position(row) if column in POSITION_COLUMNS else shown_cell(column, cells[column])
        )
        for column in columns
        if cells[column]
    }
    return list(facts.items())


def _position(row: Row) -> str:
    if row["latitude"] is not None:
        return f"{row['latitude']:.6f}, {row['longitude']:.6f}"
    east_ft, north_ft = row["east_ft"], row["north_ft"]
    east, north = "west" if east_ft < 0 else "east", "south" if north_ft < 0 else "north"
    return f"{abs(east_ft):,.0f} ft {east}, {abs(north_ft):,.0f} ft {north}"
