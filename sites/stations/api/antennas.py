"""The endpoints of antennas, and of what was measured between them."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.airports.services import named_airport
from sites.base.api.serializers import REASON_PARAMETER, InputsSerializer, input_field, reason_field, url_field
from sites.base.api.views import EditingViewSet
from sites.stations.fields import ANTENNA_COLUMNS
from sites.stations.filters import ANTENNA_STATES, AntennaFilters, PairFilters
from sites.stations.models import Antenna, AntennaPair
from sites.stations.serializers import row_field
from sites.stations.services.antennas import NAME, change_antenna, report_removal
from sites.stations.services.pairs import ENDS, FIGURES, add_pair, change_pair, delete_pair


class AntennaSerializer(InputsSerializer):
    inputs = (NAME,)
    id = serializers.IntegerField(read_only=True)
    url = url_field("antenna")
    airport = serializers.CharField(source="airport.code", read_only=True)
    state = serializers.ChoiceField(ANTENNA_STATES, read_only=True)
    rough = serializers.BooleanField(read_only=True, help_text="Its position or height is assumed from a gate or roof.")
    removed_on = serializers.DateField(read_only=True, allow_null=True)
    stations = serializers.SerializerMethodField(help_text="The names of the radios on it.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {column: row_field(column) for column in ANTENNA_COLUMNS}

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_stations(self, antenna: Antenna) -> list[str]:
        return sorted(station.name for station in antenna.transmitters.all() if station.is_current)


class AntennaRemovalSerializer(serializers.Serializer[Any]):
    removed_on = serializers.DateField(required=False, allow_null=True, help_text="Today, unless given.")
    reason = reason_field()


class AntennaViewSet(EditingViewSet):
    queryset = Antenna.objects.select_related("airport").prefetch_related("transmitters")
    serializer_class = AntennaSerializer
    filterset_class = AntennaFilters

    def partial_update(self, request: Request, pk: str) -> Response:
        """Rename it, or move it with every radio on it. A move drops the pairs that it is in."""
        return self.change(self.get_object(), change_antenna)

    @extend_schema(responses=AntennaSerializer)
    @action(["POST"], detail=True, serializer_class=AntennaRemovalSerializer)
    def remove(self, request: Request, pk: str) -> Response:
        """Record that an antenna with no radio left was taken down."""
        antenna = self.get_object()
        report_removal(antenna, self.sent(), **self.by_whom(), seen=self.seen_version())
        return Response(AntennaSerializer(antenna, context={"request": request}).data)


class AntennaPairSerializer(InputsSerializer):
    inputs = FIGURES
    id = serializers.IntegerField(read_only=True)
    url = url_field("pair")
    airport = serializers.CharField(source="antenna_a.airport.code", read_only=True)
    antenna_a = serializers.CharField(source="antenna_a.name", read_only=True)
    antenna_b = serializers.CharField(source="antenna_b.name", read_only=True)


class NewAntennaPairSerializer(serializers.Serializer[Any]):
    """Two antennas by name, in either order, with a distance, an isolation or both."""

    def get_fields(self) -> dict[str, Any]:
        inputs = {one.name: input_field(one) for one in (*ENDS, *FIGURES)}
        return {"airport": serializers.CharField(), **inputs, "reason": reason_field()}


class PairViewSet(EditingViewSet):
    """Surveyed distances and measured isolation. Studies take them in place of the calculated figures."""

    queryset = AntennaPair.objects.select_related("antenna_a__airport", "antenna_b")
    serializer_class = AntennaPairSerializer
    filterset_class = PairFilters

    @extend_schema(request=NewAntennaPairSerializer)
    def create(self, request: Request) -> Response:
        values = self.sent(NewAntennaPairSerializer)
        airport = named_airport(request.user, values.pop("airport", None))
        return self.answer(add_pair(airport, values, **self.by_whom()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        return self.change(self.get_object(), change_pair)

    @extend_schema(parameters=[REASON_PARAMETER])
    def destroy(self, request: Request, pk: str) -> Response:
        delete_pair(self.get_object(), **self.by_whom(), seen=self.seen_version())
        return Response(status=204)
