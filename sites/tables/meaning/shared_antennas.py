"""Notes like "shared ant w/ next row", in a table that does not name the antenna."""

import re
from collections.abc import Iterator, Mapping, Sequence

from sites.base.values import is_blank
from sites.base.values.patterns import regex
from sites.stations.fields import HEIGHT_COLUMNS, POSITION_COLUMNS
from sites.stations.validation.confirmations import OWN_ANTENNA, speaks_of_sharing
from sites.tables.table import SHARED_ANTENNAS, Question, Remark, Row, Table, checked_answer, rows_named, text_of

_NEIGHBOURS = {
    1: re.compile(r"\b(?:(?:next|following) (?:row|line|entry)|(?:row|line|as|with|w/) ?below)\b", re.I),
    -1: re.compile(r"\b(?:prev(?:ious|\.)? (?:row|line|entry)|(?:row|line|as|with|w/) ?above)\b", re.I),
}
_PARTNER = regex(r"\b(?:with |as |w/ ?)([^;,()|]+)", re.I)
_DENIED = regex(r"\b(?:not?|never|was|former\w*|until|maybe)\b|\?", re.I)
# What the radios on an antenna must agree about. The columns of a group stand in for each other.
_SHARED = (POSITION_COLUMNS, HEIGHT_COLUMNS, ("ground_elevation_ft",), ("gain_dbi",))
_CHOICES = {
    "join": "Share: each takes the antenna, position and height of the row that it names",
    "own": "No: each has an antenna of its own",
    "later": "Settle it later: until then no study is clear",
}


def settle_shared_antennas(table: Table, answer: str) -> None:
    """Ask about the rows that speak of a shared antenna, or do as the answer says."""
    checked_answer(answer, "shared_antennas", SHARED_ANTENNAS)
    if not (claims := list(_claims(table.rows))):
        return
    numbers = {row.number for row in claims}
    if answer == "own":
        table.rows = [row._replace(own_antenna=row.number in numbers) for row in table.rows]
        return
    partners = _partners(claims, table.rows)
    if answer == "join":
        for group in _groups(claims, partners):
            table.notices.append(_join(group))
            numbers -= {row.number for row in group}
    if not numbers:
        return
    said = f"{rows_named(sorted(numbers))} speak{'s' * (len(numbers) == 1)} of a shared antenna"
    if not answer:
        choices = {key: label for key, label in _CHOICES.items() if partners or key != "join"}
        table.suggestions.append(Question("shared_antennas", f"{said}. Is it shared?", choices))
    message = (
        f"{said}{', but not clearly with which row' * (answer == 'join')}. Until that is settled, no study is clear. "
        "Give radios that share one the same name in a column “Antenna”, or confirm that each has its own."
    )
    table.notices.append(Remark(None, "", message, weighty=True))


def _text(row: Row, field: str) -> str:
    return text_of(row.values.get(field, ""))


def _words(row: Row) -> str:
    cells = (row.values.get("notes"), row.values.get("location"), *row.values.get("extra", {}).values())
    return " | ".join(cell[:500] for cell in cells if cell and isinstance(cell, str) and speaks_of_sharing(cell))


def _claims(rows: Sequence[Row]) -> Iterator[Row]:
    """The rows that speak of sharing, and neither name an antenna nor give theirs to another row."""
    sharing = {
        name.casefold()
        for row in rows
        if (antenna := _text(row, "antenna")) and antenna.casefold() != _text(row, "name").casefold()
        for name in (antenna, _text(row, "name"))
    }
    for row in filter(_words, rows):
        if _text(row, "name").casefold() not in sharing and f"{OWN_ANTENNA}=" not in _text(row, "confirmed_values"):
            yield row


def _partners(claims: Sequence[Row], rows: Sequence[Row]) -> dict[int, Row]:
    """By row number, the one other row that its words name."""
    by_number, by_name = {row.number: row for row in rows}, {_text(row, "name").casefold(): row for row in rows}
    partners = {}
    for row in claims:
        words = _words(row)
        # An export names every antenna, and its rows are no longer in the order that the note was written for.
        steps = {} if _text(row, "antenna") else _NEIGHBOURS
        named = [by_number.get(row.number + step) for step, pattern in steps.items() if pattern.search(words)]
        named = named or [by_name.get(name.strip(" .").casefold()) for name in _PARTNER.findall(words)]
        other = named[0] if len(named) == 1 and not _DENIED.search(words) else None
        if other and other is not row and other.airport == row.airport and _text(other, "name"):
            partners[row.number] = other
    return partners


def _groups(claims: Sequence[Row], partners: Mapping[int, Row]) -> list[list[Row]]:
    """The rows of each antenna, first the one whose antenna it is."""
    groups: dict[int, list[Row]] = {}
    for row in (row for row in claims if row.number in partners):
        other = partners[row.number]
        theirs, own = groups.get(other.number, [other]), groups.get(row.number, [row])
        if theirs is not own:
            theirs += own
            groups |= {member.number: theirs for member in theirs}
    return [group for number, group in sorted(groups.items()) if group[0].number == number]


def _join(group: Sequence[Row]) -> Remark:
    """Give all the first row's antenna. What that row does not state comes from the next that does."""
    antenna = _text(group[0], "antenna") or _text(group[0], "name")
    shared = {"antenna": antenna}
    for columns in _SHARED:
        stating = (row for row in group if not all(is_blank(row.values.get(column)) for column in columns))
        if donor := next(stating, None):
            shared |= {column: donor.values[column] for column in columns if column in donor.values}
    for row in group:
        row.values.update(shared)
    numbers = sorted(row.number for row in group)
    return Remark(None, "", f"{rows_named(numbers)} share the antenna of row {group[0].number}, as you asked.")
