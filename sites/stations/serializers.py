"""A station's row in the API. These describe it for the schema; `clean_station` alone checks it."""

from collections.abc import Mapping
from copy import copy
from functools import cache
from typing import Any

from rest_framework import serializers

from sites.base.api.serializers import BOOLEAN, NUMBER, TEXT, Described, Schema, either, list_of
from sites.stations.fields import FIELDS, Field
from sites.stations.rows import NOT_A_ROW

ANSWERS: Schema = {"type": "object", "additionalProperties": {"type": "string", "enum": ["yes", "no", "n/a"]}}
TEXT_BY_NAME: Schema = {"type": "object", "additionalProperties": TEXT}


def _schemas(field: Field) -> tuple[Schema, Schema]:
    match field.kind:
        case "number" | "coordinate":
            return either(NUMBER, TEXT), NUMBER
        case "frequency":
            return either(TEXT, NUMBER), TEXT
        case "frequencies":
            return either(list_of(either(TEXT, NUMBER)), TEXT), list_of(TEXT)
        case "texts":
            return (TEXT_BY_NAME,) * 2
        case "choice":
            return (TEXT | {"enum": [*field.choices, *([] if field.default else [""])]},) * 2
        case "date":
            return (TEXT | {"format": "date"},) * 2
        case "yes_no":
            return either(BOOLEAN, TEXT), BOOLEAN
        case "filters":
            return either(TEXT, list_of(TEXT)), TEXT
        case "declarations":
            return either(ANSWERS, TEXT), ANSWERS
    return TEXT | {"maxLength": field.max_length}, TEXT


def row_field(column: str, **options: Any) -> Described:
    """The API's field for one column of the station table."""
    field = FIELDS[column]
    unit = f" A bare number is in {field.unit}." if field.unit else ""
    defaults: dict[str, Any] = {
        "required": field.required,
        "allow_null": not field.required,
        "help_text": field.help + unit,
    }
    sent, answered = _schemas(field)
    return Described(sent, answered, **defaults | options)


@cache
def _row_fields() -> dict[str, Described]:
    """Made once: there are fifty, and each proposal that is sent or answered needs them."""
    return {column: row_field(column) for column in FIELDS}


class StationRowSerializer(serializers.Serializer[Any]):
    """A row of the station table. A figure may be sent as a number, or as text with its unit."""

    def get_fields(self) -> dict[str, Any]:
        return {column: copy(field) for column, field in _row_fields().items()} | super().get_fields()

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, Mapping):
            raise serializers.ValidationError({"non_field_errors": [NOT_A_ROW]})
        return dict(data)
