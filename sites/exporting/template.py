"""A blank station table with one made-up row."""

from sites.stations.fields import COLUMNS, FIELDS, Field
from sites.tables.writing import Worksheet, csv_bytes, xlsx_bytes


def template_bytes(kind: str) -> bytes:
    example = [[field.example for field in FIELDS.values()]]
    if kind == "csv":
        return csv_bytes(COLUMNS, example)
    guide = Worksheet("Help", ("Column", "What to write"), [(name, _help(field)) for name, field in FIELDS.items()])
    return xlsx_bytes([Worksheet("Stations", COLUMNS, example), guide])


def _help(field: Field) -> str:
    choices = f" One of: {', '.join(field.choices)}." if field.choices else ""
    return f"{'Required. ' if field.required else ''}{field.help}{choices}"
