"""The endpoints of roofs and gates, and of importing a map file."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from sites.airports.filters import at_airport
from sites.airports.services import named_airport
from sites.base.api.parsers import ShallowJSONParser
from sites.base.api.serializers import (
    REASON_PARAMETER,
    TEXT,
    Described,
    InputsSerializer,
    StrictSerializer,
    either,
    input_field,
    list_of,
    reason_field,
    url_field,
)
from sites.base.api.views import ApiViewSet, EditingViewSet
from sites.base.filters import FilterSet, text_filter
from sites.errors import FieldErrors, InputError
from sites.people.access import require_coordinator, signed_in
from sites.roofs import services
from sites.roofs.importing.contents import MAX_BYTES, MAX_FEATURES
from sites.roofs.importing.files import FORMATS
from sites.roofs.importing.plan import plan_import, read_for
from sites.roofs.importing.services import apply_import, report_of
from sites.roofs.inputs import GATE_INPUTS, HEIGHT, NAME
from sites.roofs.models import Gate, Roof

_OUTLINE = {"type": "object", "properties": {"type": TEXT, "coordinates": list_of({})}}


def outline_field() -> Described:
    return Described(either(_OUTLINE, TEXT), _OUTLINE, help_text="A GeoJSON Polygon or MultiPolygon in WGS 84.")


class FeatureFilters(FilterSet):
    airport = text_filter("Airport", method=at_airport)
    name = text_filter("Name, in any letter case", method="named")

    def named(self, features: Any, name: str, text: str) -> Any:
        return features.filter(folded_name=text.casefold())


class FeatureSerializer(InputsSerializer):
    id = serializers.IntegerField(read_only=True)
    airport = serializers.CharField(source="airport.code", read_only=True)
    source_id = serializers.CharField(read_only=True, help_text="Its id in the file that it came from.")
    credit = serializers.CharField(read_only=True, help_text="Show this wherever you show the feature.")

    def get_fields(self) -> dict[str, Any]:
        # `source` is an attribute of every serializer, so it cannot be declared like the others.
        source = serializers.CharField(read_only=True, help_text="by_hand, overpass, geojson or kml.")
        return super().get_fields() | {"source": source}


class RoofSerializer(FeatureSerializer):
    inputs = (NAME, HEIGHT)
    url = url_field("roof")
    outline = outline_field()
    height_is_estimate = serializers.BooleanField(read_only=True, help_text="Worked out from the number of storeys.")


class GateSerializer(FeatureSerializer):
    inputs = GATE_INPUTS
    url = url_field("gate")
    roof = serializers.CharField(
        source="roof.name", read_only=True, allow_null=True, help_text="The roof that it is on or beside."
    )


class NewRoofSerializer(RoofSerializer):
    airport = serializers.CharField()


class NewGateSerializer(GateSerializer):
    airport = serializers.CharField()


class FeatureViewSet(EditingViewSet):
    filterset_class = FeatureFilters

    def add(self, service: Any, described_by: type[FeatureSerializer]) -> Response:
        values = self.sent(described_by)
        airport = named_airport(self.request.user, values.pop("airport", None))
        return self.answer(service(airport, values, **self.by_whom()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """A later import keeps what is changed here."""
        return self.change(self.get_object(), services.change_feature)

    @extend_schema(parameters=[REASON_PARAMETER])
    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_feature(self.get_object(), **self.by_whom(), seen=self.seen_version())
        return Response(status=204)


class RoofViewSet(FeatureViewSet):
    """The roofs of the airports that you may see."""

    queryset = Roof.objects.select_related("airport")
    serializer_class = RoofSerializer

    @extend_schema(request=NewRoofSerializer)
    def create(self, request: Request) -> Response:
        return self.add(services.add_roof, NewRoofSerializer)


class GateViewSet(FeatureViewSet):
    """The gates of the airports that you may see."""

    queryset = Gate.objects.select_related("airport", "roof").defer("roof__outline")
    serializer_class = GateSerializer

    @extend_schema(request=NewGateSerializer)
    def create(self, request: Request) -> Response:
        return self.add(services.add_gate, NewGateSerializer)


class MapChoiceSerializer(StrictSerializer):
    include = serializers.BooleanField(required=False)
    name = input_field(NAME, required=False)
    height_ft = input_field(HEIGHT)


class MapImportSerializer(StrictSerializer):
    airport = serializers.CharField()
    file = serializers.FileField(required=False, help_text=f"{FORMATS}.")
    text = serializers.CharField(required=False, help_text="The file's text, in place of a file.")
    dry_run = serializers.BooleanField(required=False, allow_null=True, help_text="If true, nothing is written.")
    openstreetmap = serializers.BooleanField(
        required=False, allow_null=True, help_text="Whether the data came from there, where the file does not say."
    )
    choices = serializers.JSONField(
        required=False, help_text="By the `key` of a dry run's feature: any of `include`, `name` and `height_ft`."
    )
    reason = reason_field()

    def validate_choices(self, choices: object) -> dict[str, Any]:
        if isinstance(choices, dict) and len(choices) > MAX_FEATURES:
            raise serializers.ValidationError(f"Give at most {MAX_FEATURES:,} choices.")
        return dict(serializers.DictField(child=MapChoiceSerializer()).run_validation(choices))


class MapFeatureOutcomeSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    kind = serializers.CharField(help_text="roof or gate.")
    name = serializers.CharField()
    action = serializers.CharField(help_text="new, changed, unchanged or left_out.")
    height_ft = serializers.FloatField(allow_null=True)
    height_is_estimate = serializers.BooleanField()
    notes = serializers.ListField(child=serializers.CharField())


class MapSetAsideSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField()
    count = serializers.IntegerField()
    examples = serializers.ListField(child=serializers.CharField())


class MapReportSerializer(serializers.Serializer[Any]):
    applied = serializers.BooleanField()
    airport = serializers.CharField()
    credit = serializers.CharField(allow_blank=True)
    counts = serializers.DictField(child=serializers.DictField(child=serializers.IntegerField()))
    features = MapFeatureOutcomeSerializer(many=True)
    set_aside = MapSetAsideSerializer(many=True)
    notices = serializers.ListField(child=serializers.CharField())

    def get_fields(self) -> dict[str, Any]:
        # Both names are attributes of every serializer.
        errors = serializers.ListField(child=serializers.CharField(), help_text="Choices that would be refused.")
        return super().get_fields() | {"source": serializers.CharField(), "errors": errors}


class MapImportViewSet(ApiViewSet):
    parser_classes = (ShallowJSONParser, MultiPartParser)
    serializer_class = MapImportSerializer

    @extend_schema(responses={200: MapReportSerializer})
    def create(self, request: Request) -> Response:
        """Import roofs and gates from a map file, all or nothing. With `dry_run`, only report what would be done."""
        user, body = signed_in(request), self.valid_body(MapImportSerializer)
        airport = named_airport(user, body["airport"])
        require_coordinator(user, airport.pk)
        file, choices, osm = body.get("file"), body.get("choices", {}), body.get("openstreetmap")
        if bool(file) == bool(body.get("text")):
            raise FieldErrors({"file": "Give a file or its text, and not both."})
        try:
            reading = read_for(airport, file.read(MAX_BYTES + 1) if file else body["text"].encode())
        except InputError as error:
            raise FieldErrors({"file" if file else "text": str(error)}) from None
        if body.get("dry_run"):
            plan = plan_import(airport, reading, choices, osm)
        else:
            name, reason = file.name if file else "text", body.get("reason")
            plan = apply_import(airport, reading, choices, osm, file_name=name, actor=user, reason=reason)
        return Response(report_of(plan, applied=not body.get("dry_run"), openstreetmap=osm))
