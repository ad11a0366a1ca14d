"""Shared serializers. The strict ones check a body; the rest only describe one, and leave checking to a service."""

import math
from collections.abc import Collection, Mapping, Sized
from copy import deepcopy
from functools import cache
from typing import Any

from django.db import models
from django.urls import get_script_prefix, reverse
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.utils import OpenApiParameter, extend_schema_serializer
from rest_framework import serializers

from sites.base.inputs import MAX_REASON_LENGTH, NEEDED, Input

Schema = dict[str, Any]
TEXT: Schema = {"type": "string"}
NUMBER: Schema = {"type": "number"}
BOOLEAN: Schema = {"type": "boolean"}
REASON_HELP = "Kept on the record with the change."
REASON_PARAMETER = OpenApiParameter("reason", str, description=REASON_HELP)
MAX_ITEMS = 10_000  # of a list or an object that states no limit of its own
_ANY_KEY = "123456789"
BY_NAME = "by-name/(?P<name>.+)"


def either(*schemas: Schema) -> Schema:
    return {"anyOf": list(schemas)}


def list_of(schema: Schema) -> Schema:
    return {"type": "array", "items": schema}


_CURVE = list_of(list_of(NUMBER) | {"minItems": 2, "maxItems": 2})
# By an input's kind: what may be sent, and what is answered.
_SCHEMAS: dict[str, tuple[Schema, Schema]] = {
    "text": (TEXT, TEXT),
    "number": (either(NUMBER, TEXT), NUMBER),
    "hertz": (either(NUMBER, TEXT), {"type": "integer", "format": "int64"}),
    "yes_no": (either(BOOLEAN, TEXT), BOOLEAN),
    "curve": (either(_CURVE, TEXT), _CURVE),
    "sweep": (either(_CURVE, TEXT), _CURVE),
    "names": (list_of(TEXT), list_of(TEXT)),
    "frequencies": (either(list_of(either(TEXT, NUMBER)), TEXT), list_of(TEXT)),
    "carriers": (either(list_of(either(TEXT, NUMBER)), TEXT), list_of({"type": "integer", "format": "int64"})),
}
_API_HELP = {
    "curve": "Points of [offset in Hz, dB].",
    "sweep": "Points of [frequency in Hz, loss in dB]. Send those, or the text of a .s2p file, or [] to remove it.",
    "hertz": "A bare number is in Hz.",
    "carriers": "Answered as carriers in Hz. Send those, or channels in MHz.",
}


class Described(serializers.Field[Any, Any, Any, Any]):
    """A value that passes through unchanged, with one schema for what is sent and one for what is answered."""

    def __init__(self, sent: Schema, answered: Schema, **options: Any) -> None:
        super().__init__(**options)
        self.sent, self.answered = sent, answered

    def to_internal_value(self, data: Any) -> Any:
        return data

    def to_representation(self, value: Any) -> Any:
        return value


class DescribedSchema(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = Described

    def map_serializer_field(self, auto_schema: Any, direction: str) -> Schema:
        return dict(self.target.sent if direction == "request" else self.target.answered)


def reason_field(*, required: bool = False) -> serializers.CharField:
    return serializers.CharField(
        write_only=True,
        required=required,
        allow_blank=not required,
        max_length=MAX_REASON_LENGTH,
        help_text=REASON_HELP,
    )


class Links:
    """The addresses of rows by their keys. The route is looked up once, and not for each row of a list."""

    def __init__(self, view_name: str, request: Any, keyword: str = "pk") -> None:
        self._around = request.build_absolute_uri(_path(view_name, keyword, get_script_prefix())).rsplit(_ANY_KEY, 1)

    def of(self, key: int) -> str:
        return str(key).join(self._around)


@cache
def _path(view_name: str, keyword: str, script_prefix: str) -> str:
    return reverse(view_name, kwargs={keyword: _ANY_KEY})


class LinkField(serializers.HyperlinkedRelatedField[Any]):
    """The address of a related row."""

    _links: Links | None = None

    def get_url(self, obj: Any, view_name: str, request: Any, format: str | None) -> str | None:
        key = getattr(obj, self.lookup_field)
        if type(key) is not int or format or request is None:
            return super().get_url(obj, view_name, request, format)
        self._links = self._links or Links(view_name, request, self.lookup_url_kwarg)
        return self._links.of(key)


class OwnLinkField(LinkField, serializers.HyperlinkedIdentityField):
    """The address of the row itself."""


def url_field(route: str, **options: Any) -> OwnLinkField:
    return OwnLinkField(view_name=f"api:{route}-detail", **options)


def link_field(route: str, **options: Any) -> LinkField:
    return LinkField(view_name=f"api:{route}-detail", read_only=True, **options)


def input_field(one: Input, **options: Any) -> Described:
    sent, answered = _SCHEMAS[one.kind]
    if one.choices and one.kind == "text":
        sent = answered = {"allOf": [TEXT | {"enum": [key for key, _ in one.choices]}]}
    help_text = f"{one.label}. {_API_HELP.get(one.kind, one.help)}".strip()
    defaults = {"required": one.blank is NEEDED, "allow_null": one.blank is None, "help_text": help_text}
    return Described(sent, answered, **defaults | options)


# For the serializers of busy endpoints. A docstring here would describe each of them in the schema.
class QuickSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        """DRF makes each field anew for each answer. A copy will do for one that holds no other field."""
        return {name: _copy_of(field) for name, field in self._declared_fields.items()}


def _copy_of(field: serializers.Field[Any, Any, Any, Any]) -> Any:
    if isinstance(field, serializers.BaseSerializer | serializers.ManyRelatedField) or hasattr(field, "child"):
        return deepcopy(field)
    shallow = object.__new__(type(field))
    vars(shallow).update(vars(field))
    return shallow


class InputsSerializer(QuickSerializer):
    inputs: Collection[Input] = ()

    def get_fields(self) -> dict[str, Any]:
        described = {one.name: input_field(one) for one in self.inputs}
        version = serializers.IntegerField(read_only=True, help_text="The ETag, for If-Match.")
        return super().get_fields() | described | {"version": version, "reason": reason_field()}


class FiniteFloatField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(value):
            self.fail("invalid")
        return value


def _require_short(items: Sized, most: int) -> None:
    if len(items) > most:
        raise serializers.ValidationError(f"Ensure this field has no more than {most} elements.")


def _check_lengths(field: serializers.Field[Any, Any, Any, Any], value: object) -> None:
    """Django REST framework validates every item of a list before it counts them, and never counts an object's."""
    if isinstance(field, serializers.ListField | serializers.ListSerializer | serializers.DictField):
        if not isinstance(value, list | Mapping):
            return
        most = getattr(field, "max_length", None)
        if most and len(value) > most:
            field.fail("max_length", max_length=most)
        _require_short(value, most or MAX_ITEMS)
        for item in value.values() if isinstance(value, Mapping) else value:
            if field.child is not None:
                _check_lengths(field.child, item)


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses a field that it does not know: a misspelt one must not be dropped in silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            _require_short(data, MAX_ITEMS)
            for name, field in self.fields.items():
                try:
                    _check_lengths(field, data.get(name))
                except serializers.ValidationError as error:
                    raise serializers.ValidationError({name: error.detail}) from None
        unknown = [key for key in data if key not in self.fields] if isinstance(data, Mapping) else []
        errors: dict[str, Any] = {key: ["There is no such field."] for key in unknown}
        try:
            value = super().to_internal_value(data)
        except serializers.ValidationError as error:
            raise serializers.ValidationError(serializers.as_serializer_error(error) | errors) from None
        if errors:
            raise serializers.ValidationError(errors)
        return value


class StrictModelSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: FiniteFloatField,
    }


@extend_schema_serializer(component_name="StationNotice")  # generated clients know it by this name
class NoticeSerializer(serializers.Serializer[Any]):
    """How a value was read, where its writer may have meant something else."""

    field = serializers.CharField()
    message = serializers.CharField()


class ErrorDetailSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()

    def get_fields(self) -> dict[str, Any]:
        # `fields` is an attribute of every serializer, so it cannot be declared like the others.
        return super().get_fields() | {
            "fields": serializers.DictField(child=serializers.ListField(child=serializers.CharField()))
        }


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorDetailSerializer()
