"""Serializers here describe a body for the schema and render an answer. The services do the checking."""

from collections.abc import Collection, Mapping
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from sites.base.api.views import ApiViewSet
from sites.base.inputs import MAX_REASON_LENGTH, NEEDED, Input
from sites.errors import InputError
from sites.people.access import signed_in

Schema = dict[str, Any]
TEXT: Schema = {"type": "string"}
NUMBER: Schema = {"type": "number"}
BOOLEAN: Schema = {"type": "boolean"}
REASON_HELP = "Kept on the record with the change."
REASON_PARAMETER = OpenApiParameter("reason", str, description=REASON_HELP)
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
    "names": (list_of(TEXT), list_of(TEXT)),
    "frequencies": (either(list_of(either(TEXT, NUMBER)), TEXT), list_of(TEXT)),
}
_API_HELP = {"curve": "Points of [offset in Hz, dB].", "hertz": "A bare number is in Hz."}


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


def url_field(route: str, **options: Any) -> serializers.HyperlinkedIdentityField:
    return serializers.HyperlinkedIdentityField(view_name=f"api:{route}-detail", **options)


def input_field(one: Input, **options: Any) -> Described:
    sent, answered = _SCHEMAS[one.kind]
    if one.choices and one.kind == "text":
        sent = answered = {"allOf": [TEXT | {"enum": [key for key, _ in one.choices]}]}
    help_text = f"{one.label}. {_API_HELP.get(one.kind, one.help)}".strip()
    defaults = {"required": one.blank is NEEDED, "allow_null": one.blank is None, "help_text": help_text}
    return Described(sent, answered, **defaults | options)


class InputsSerializer(serializers.Serializer[Any]):
    inputs: Collection[Input] = ()

    def get_fields(self) -> dict[str, Any]:
        described = {one.name: input_field(one) for one in self.inputs}
        version = serializers.IntegerField(read_only=True, help_text="The ETag, for If-Match.")
        return super().get_fields() | described | {"version": version, "reason": reason_field()}


class EditingViewSet(ApiViewSet):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self.query_parameters = ("reason",) if self.action == "destroy" else ()
        super().initial(request, *args, **kwargs)

    def filter_queryset(self, queryset: Any) -> Any:
        """A list leaves out what is decommissioned unless asked; a thing's own address does not."""
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def sent(self, described_by: type[serializers.Serializer[Any]] | None = None) -> dict[str, Any]:
        """The body's values. Read-only fields are passed over, so that an answer can be sent back."""
        if not isinstance(self.request.data, Mapping):
            raise InputError("The body must be a JSON object.")
        serializer: Any = (described_by or self.get_serializer_class())()
        ignored = {name for name, field in serializer.fields.items() if field.read_only} | {"reason"}
        return {name: value for name, value in self.request.data.items() if name not in ignored}

    def by_whom(self) -> dict[str, Any]:
        """A service's `actor` and `reason`."""
        source = self.request.query_params if self.request.method == "DELETE" else self.request.data
        return {"actor": signed_in(self.request), "reason": source.get("reason") if isinstance(source, Mapping) else ""}

    def answer(self, thing: object, status: int = 200) -> Response:
        return Response(self.get_serializer(thing).data, status)
