"""Remember how a sheet was read, and read its next edition the same way wherever it has not changed.

A sheet is known by its headers and its stations' names, since a file's name changes.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from itertools import islice
from statistics import median
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db.models import Q

from sites.base.values.text import printable
from sites.errors import InputError
from sites.importing.models import SheetMemory
from sites.importing.plan import Options, Plan
from sites.people.access import access_of
from sites.tables.corrections import original_text
from sites.tables.reader import read_table
from sites.tables.table import Answers, Column, Table, text_of

Json = dict[str, Any]
MAX_MEMORIES_TRIED = 50
MAX_NAMES_KEPT = 500
MAX_CELLS_SAMPLED = 300
_SAME_SCALE = 1.8  # a column that goes from feet to metres has its figures change by more
_OF_THE_FILE = ("sheet", "encoding")
_OF_THE_TABLE = ("decimal", "dates", "other_columns")
# The other answers decide about certain rows. Each of these takes the rows as they are, so it is safe for any.
_CAUTIOUS = {"leave-out": "keep", "yes": "no", "join": "later", "own": "later"}
_ANSWERS = [field.name for field in fields(Answers) if field.type is str]
_FIGURE = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


class Recalled(NamedTuple):
    """The options that a memory adds, and what the preview says of it."""

    options: Json
    summary: Json


def contents_of(plan: Plan, data: bytes) -> Json:
    """What to remember of a plan that is being applied. Empty for what is no station table."""
    table, options = plan.table, plan.options
    naming = next((column for column in table.columns if column.field == "name"), None)
    if table.source != "stations" or naming is None or options.mends:
        return {}
    answers = {key: getattr(options, key) for key in _ANSWERS if getattr(options, key)}
    identities = _identities(table, naming) if table.corrections else {}
    return {
        "name_column": naming.title,
        "names": sorted(set(_texts(table, naming)))[:MAX_NAMES_KEPT],
        "airport": options.airport,
        "answers": answers,
        "decided": {key: sorted(_decided(data, options, key)) for key in answers if answers[key] in _CAUTIOUS},
        "scales": {column.title: _scale(table, column) for column in table.columns},
        "columns": {column.title: answer for column in table.columns if (answer := _answer_for(column, options))},
        "corrections": [
            [identities[number], column.title, printable(original), texts[column.index]]
            for number, texts in table.corrections.items()
            for column in table.columns
            if (original := original_text(table, number, column)) != texts.get(column.index, original)
        ],
    }


def remember(contents: Json, plan: Plan, actor: User, file_name: str) -> None:
    """Keep these contents in the place of the sheet's earlier ones."""
    airport = plan.airports[0].airport if len(plan.airports) == 1 and plan.airports[0].airport.pk else None
    same_place = Q(airport=airport) if airport else Q(airport=None, actor=actor)
    earlier = [one.pk for one in SheetMemory.objects.filter(same_place) if _likeness(one.contents, plan.table) > 0.5]
    SheetMemory.objects.filter(pk__in=earlier).delete()
    SheetMemory.objects.create(actor=actor, airport=airport, file_name=file_name, contents=contents)


def recall(data: bytes, options: Options, table: Table, actor: User) -> Recalled | None:
    """What the user has not said, from the last import of this sheet. `table` was read with `options` alone."""
    if table.source != "stations":
        return None
    access = access_of(actor)
    memories = SheetMemory.objects.select_related("airport").order_by("-saved_at")
    if not access.is_administrator:
        memories = memories.filter(Q(airport=None, actor=actor) | Q(airport__in=access.coordinated_airport_ids))
    if code := options.airport.strip().upper():
        memories = memories.filter(
            Q(airport=None) | Q(airport__code=code) | Q(airport__faa=code) | Q(airport__iata=code)
        )
    opened: dict[tuple[tuple[str, str], ...], Table] = {(): table}
    asked, best = _asked(table), 0.0
    found: tuple[SheetMemory, Json, Table] | None = None
    for memory in memories[:MAX_MEMORIES_TRIED]:
        first = {key: text for key, text in memory.contents["answers"].items() if key in _OF_THE_FILE and key in asked}
        if (way := tuple(first.items())) not in opened:
            opened[way] = Table()
            with suppress(InputError):
                opened[way] = read_table(data, replace(options, **first))
        # Of a list and a few of its rows that were imported by themselves, the list has more in common with itself.
        if (shared := _likeness(memory.contents, opened[way]) * len(memory.contents["names"])) > best:
            best, found = shared, (memory, first, opened[way])
    if found is None:
        return None
    memory, first, table = found
    try:
        added = first | _fitting(data, replace(options, **first), table, memory.contents)
    except InputError:  # answers that no longer fit the file are not given
        return None
    source = {"file_name": memory.file_name, "saved_on": memory.saved_at.date().isoformat()}
    return Recalled(added, source | {"options": added}) if added else None


def with_recalled(given: Mapping[str, Any], recalled: Mapping[str, Any]) -> Json:
    """Stored options with the recalled ones. What the user has said stands."""
    merged = dict(given)
    for key, value in recalled.items():
        merged[key] = value | given.get(key, {}) if isinstance(value, dict) else given.get(key) or value
    return merged


def _fitting(data: bytes, options: Options, table: Table, contents: Json) -> Json:
    """The remembered options that still fit."""
    scales = contents["scales"]
    same = [one for one in table.columns if one.title in scales and _is_alike(_scale(table, one), scales[one.title])]
    titles = Counter(column.title for column in table.columns)
    columns = {
        column.key: contents["columns"][column.title]
        for column in same
        if column.title in contents["columns"] and titles[column.title] == 1 and not column.answered
    }
    added: Json = {"columns": columns} if columns else {}
    if contents["airport"] and not options.airport and "airport" not in table.headers_by_field:
        added["airport"] = contents["airport"]

    def read() -> tuple[Options, Table]:
        tried = Options(**with_recalled(vars(options), added))
        return tried, read_table(data, tried)

    options_now, table = read() if columns else (options, table)
    waiting = {key: text for key, text in contents["answers"].items() if key in _ANSWERS and not getattr(options, key)}
    if any(column.unrecognised and column.key not in {one.key for one in same} for column in table.columns):
        waiting.pop("other_columns", None)
    # One answer may bring the next question to light.
    while due := [key for key in waiting if key in _asked(table) or key == "other_columns"]:
        key = min(due, key=lambda key: key not in _OF_THE_TABLE)
        answer = waiting.pop(key)
        if answer not in _CAUTIOUS or _decided(data, replace(options_now, **{key: answer}), key) <= set(
            contents["decided"][key]
        ):
            added[key] = answer
            options_now, table = read()
    if corrections := _corrections(table, contents):
        added["corrections"] = corrections
    return added


def _corrections(table: Table, contents: Json) -> dict[str, dict[str, str]]:
    naming = _name_column(table, contents)
    numbers = {identity: number for number, identity in _identities(table, naming).items()} if naming else {}
    columns = {column.title: column for column in table.columns}
    found: dict[str, dict[str, str]] = {}
    for identity, title, original, text in contents["corrections"]:
        number, column = numbers.get(identity), columns.get(title)
        if number and column and printable(original_text(table, number, column)) == original:
            found.setdefault(str(number), {})[column.key] = text
    return found


def _decided(data: bytes, options: Options, key: str) -> set[str]:
    """The names of the rows that this answer leaves out or changes."""
    otherwise: Json = {key: _CAUTIOUS[getattr(options, key)]}
    cautious = read_table(data, replace(options, **otherwise))
    answered = {row.number: row for row in read_table(data, options).rows}
    if not cautious.rows:
        return {""}  # another question is open, so it cannot be told; no row is called that
    return {f"row {printable(text_of(row.values['name']))}" for row in cautious.rows if answered.get(row.number) != row}


def _asked(table: Table) -> set[str]:
    return {question.key for question in (*table.questions, *table.suggestions)}


def _answer_for(column: Column, options: Options) -> str:
    return options.columns.get(column.key) or options.columns.get(column.header, "") if column.answered else ""


def _likeness(contents: Json, table: Table) -> float:
    """The share of the remembered names that the table has. 0 unless it shares most headers and most names."""
    titles, naming = {column.title for column in table.columns}, _name_column(table, contents)
    if naming is None or 2 * len(titles & contents["scales"].keys()) <= len(titles | contents["scales"].keys()):
        return 0.0
    names, known = set(_texts(table, naming)), set(contents["names"])
    shared = len(names & known)
    return shared / len(known) if 2 * shared > min(len(known), len(names)) else 0.0


def _name_column(table: Table, contents: Json) -> Column | None:
    return next((column for column in table.columns if column.title == contents["name_column"]), None)


def _texts(table: Table, column: Column) -> Iterator[str]:
    return filter(None, (printable(original_text(table, number, column))[:200] for number in table.cells))


def _identities(table: Table, naming: Column) -> dict[int, str]:
    """What a row is known by in the next edition: its name, or where that is not its alone, all its cells."""
    names = {number: printable(original_text(table, number, naming)) for number in table.cells}
    counts = Counter(names.values())
    return {
        number: name if name and counts[name] == 1 else printable("|".join(map(text_of, table.cells[number])))
        for number, name in names.items()
    }


def _scale(table: Table, column: Column) -> float | None:
    """The size of the column's usual figure. None for a column of words."""
    texts = list(islice(_texts(table, column), MAX_CELLS_SAMPLED))
    figures = [abs(float(found[0])) for text in texts if (found := _FIGURE.match(text[:30]))]
    return median(figures) if 2 * len(figures) > len(texts) else None


def _is_alike(scale: float | None, other: float | None) -> bool:
    if scale is None or other is None:
        return scale is other
    return max(scale, other) <= _SAME_SCALE * min(scale, other)
