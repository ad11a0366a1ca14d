"""The rows that a preview lays open for correction, with the fixes that can be offered."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

from sites.base.geometry import FEET_PER_MILE, MAX_MILES, Position, rough_distance_ft
from sites.base.values import parse_latitude, parse_longitude
from sites.base.values.text import printable
from sites.errors import InputError
from sites.importing.plan import Plan
from sites.tables.corrections import original_text
from sites.tables.table import Column, Row

MAX_OPEN_ROWS = 200


def open_rows(plan: Plan) -> list[dict[str, Any]]:
    """The rows that were asked for, those with an error, those with a doubt, and those corrected or dismissed."""
    table = plan.table
    errors = defaultdict(list)
    for error in plan.errors:
        errors[error.row].append({"column": error.column, "message": error.message})
    doubts = defaultdict(list)
    for doubt in plan.doubts:
        doubts[doubt.row].append({key: value for key, value in doubt._asdict().items() if key != "row"})
    asked_for = [number for number, texts in table.corrections.items() if not texts]
    origins = {row.number: (row, target.airport.origin) for target in plan.airports for row in target.rows}
    numbers = dict.fromkeys([*asked_for, *errors, *doubts, *sorted({*table.corrections, *plan.dismissed})])
    rows = []
    for number in [number for number in numbers if number and number in table.cells][:MAX_OPEN_ROWS]:
        fixes = _sign_fixes(*origins[number]) if number in errors and number in origins else {}
        cells = [_cell(plan, number, column, fixes.get(column.field)) for column in table.columns]
        names = (
            cell["original"] if cell["text"] is None else cell["text"] for cell in cells if cell["field"] == "name"
        )
        rows.append(
            {
                "row": number,
                "name": next(names, ""),
                "causes": errors.get(number, []),
                "doubts": doubts.get(number, []),
                "dismissed": plan.dismissed.get(number, ""),
                "cells": cells,
            }
        )
    return rows


def _cell(plan: Plan, number: int, column: Column, fix: str | None) -> dict[str, Any]:
    original = printable(original_text(plan.table, number, column))
    text = plan.table.corrections.get(number, {}).get(column.index)
    shown = {"key": column.key, "header": column.title, "field": column.field, "original": original}
    return shown | {"text": None if text == original else text, "fix": fix}


def _sign_fixes(row: Row, origin: Position) -> dict[str, str]:
    """By field, the coordinates that would be at the airport with their other sign."""
    with suppress(InputError):
        latitude, longitude = parse_latitude(row.values.get("latitude")), parse_longitude(row.values.get("longitude"))
        for north, east in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            turned = Position(north * latitude, east * longitude)
            if rough_distance_ft(origin, turned) <= MAX_MILES * FEET_PER_MILE:
                signs = (("latitude", north), ("longitude", east))
                return {name: repr(round(getattr(turned, name), 7)) for name, sign in signs if sign < 0}
    return {}
