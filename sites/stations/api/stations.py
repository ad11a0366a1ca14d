"""The endpoints of stations, by id and by name."""

from functools import cached_property
from typing import Any

from django.db import transaction
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.airports.services import named_airport, visible_airport
from sites.base.api.serializers import Links, NoticeSerializer, link_field, reason_field, url_field
from sites.base.api.views import EditingViewSet
from sites.base.inputs import refuse_unknown
from sites.base.versions import LostUpdate
from sites.errors import FieldErrors
from sites.licensees.models import Licensee
from sites.people.access import Access, access_of, require, require_coordinator
from sites.stations.fields import ANTENNA_COLUMNS, FIELDS, TAG_COLUMNS, StationData
from sites.stations.filters import StationFilters
from sites.stations.models import Transmitter
from sites.stations.neighbours import neighbours_of
from sites.stations.rows import to_row
from sites.stations.serializers import row_field
from sites.stations.services.inventory import as_rows, station_data_of
from sites.stations.services.stations import Outcome, add_station, change_station, decommission_station, find_station

LISTED_COLUMNS = ("version", "state", "airport_id", "licensee_id", "antenna_id", "decommissioned_on")


class StationDetailsSerializer(serializers.Serializer[Any]):
    """What only a station's own licensee and its airport's overseers see, beside its row."""

    state = serializers.ChoiceField(Transmitter.State.choices)
    rough = serializers.BooleanField(
        help_text="Its position or height is not stated, and is assumed from its gate or roof."
    )
    frequency_hz = serializers.IntegerField(help_text="The carrier. An 8.33 kHz channel's name differs from it.")
    antenna_url = link_field("antenna")
    decommissioned_on = serializers.DateField(allow_null=True)


class StationSerializer(serializers.Serializer[Any]):
    """A row of the station table. Of a neighbour, a licensee gets only the tag: the rest is absent."""

    id = serializers.IntegerField(read_only=True)
    url = url_field("station")
    contact = serializers.CharField(read_only=True, help_text="Its licensee's.")
    version = serializers.IntegerField(read_only=True, allow_null=True, help_text="The ETag. Null with only the tag.")
    details = StationDetailsSerializer(read_only=True, allow_null=True, help_text="Null with only the tag.")
    notices = NoticeSerializer(many=True, read_only=True, help_text="Filled only in the answer to a change.")

    def get_fields(self) -> dict[str, Any]:
        row = {column: row_field(column) for column in FIELDS if column != "status"}
        return super().get_fields() | row | {"reason": reason_field()}

    def to_representation(self, station: Transmitter) -> dict[str, Any]:
        return self.shown(station, station.as_data(), station.licensee)

    def shown(self, station: Any, data: StationData, licensee: Licensee | None) -> dict[str, Any]:
        """`station` is the model, or a row with the `LISTED_COLUMNS`."""
        row, access = to_row(data), self._access
        del row["status"]
        tag = {
            "id": station.id,
            "url": self._links[0].of(station.id),
            **{column: row[column] for column in TAG_COLUMNS},
            "contact": licensee.contact if licensee else "",
        }
        if not access.sees_in_full(station.airport_id, station.licensee_id):
            return tag | {"version": None, "details": None, "notices": []}
        if station.state == Transmitter.State.DECOMMISSIONED and not access.oversees(station.airport_id):
            row |= dict.fromkeys(ANTENNA_COLUMNS)  # the antenna may be a neighbour's by now
        details = {
            "state": station.state,
            "rough": data.rough,
            "frequency_hz": data.channel.carrier_hz,
            "antenna_url": self._links[1].of(station.antenna_id),
            "decommissioned_on": station.decommissioned_on and station.decommissioned_on.isoformat(),
        }
        return tag | row | {"version": station.version, "details": details, "notices": []}

    @cached_property
    def _access(self) -> Access:
        return access_of(self.context["request"].user)

    @cached_property
    def _links(self) -> tuple[Links, Links]:
        return Links("api:station-detail", self.context["request"]), Links(
            "api:antenna-detail", self.context["request"]
        )


class NeighbourSerializer(serializers.Serializer[Any]):
    station = StationSerializer()
    shares_antenna = serializers.BooleanField()
    distance_ft = serializers.FloatField(allow_null=True, help_text="Null on one antenna, or where it is withheld.")


class DecommissioningSerializer(serializers.Serializer[Any]):
    reason = reason_field(required=True)


class StationWriter(EditingViewSet):
    queryset = Transmitter.objects.whole()
    serializer_class = StationSerializer

    def outcome(self, outcome: Outcome, status: int = 200) -> Response:
        response = self.answer(outcome.station, status)
        response.data["notices"] = [notice._asdict() for notice in outcome.notices]
        return response


class StationViewSet(StationWriter):
    filterset_class = StationFilters

    def list(self, request: Request) -> Response:
        stations = self.filter_queryset(Transmitter.objects.visible_to(request.user))
        rows = self.paginate_queryset(as_rows(stations, *LISTED_COLUMNS)) or []
        licensees = Licensee.with_merged.in_bulk({row.licensee_id for row in rows if row.licensee_id})
        shown = StationSerializer(context=self.get_serializer_context()).shown
        pairs = zip(rows, station_data_of(rows), strict=True)
        return self.get_paginated_response([shown(row, data, licensees.get(row.licensee_id)) for row, data in pairs])

    def create(self, request: Request) -> Response:
        """A coordinator records a station that stands already. `airport` is needed. A new one is a proposal."""
        row = self.sent()
        return self.outcome(add_station(named_airport(request.user, row.get("airport")), row, **self.by_whom()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the fields that are given. Null clears one, and a new `name` renames the station."""
        return self.outcome(change_station(self.get_object(), self.sent(), **self.by_whom(), seen=self.seen_version()))

    @extend_schema(request=DecommissioningSerializer)
    @action(["POST"], detail=True)
    def decommission(self, request: Request, pk: str) -> Response:
        station = self.get_object()
        refuse_unknown(self.sent(), [])
        decommission_station(station, **self.by_whom(), seen=self.seen_version())
        return self.answer(station)

    @extend_schema(responses=NeighbourSerializer(many=True), filters=False)
    @action(["GET"], detail=True, pagination_class=None)
    def neighbours(self, request: Request, pk: str) -> Response:
        """The radios on its antenna, and those within the airport's co-location distance, by name."""
        station = self.get_object()
        require(station.open_to(request.user), "Only its licensee and its airport's overseers may see that.")
        near = {one.station.pk: one for one in neighbours_of(station)}
        rows = [
            {
                "station": other,
                "shares_antenna": near[other.pk].distance_ft is None,
                "distance_ft": near[other.pk].distance_ft if near[other.pk].distance_open_to(request.user) else None,
            }
            for other in self.get_queryset().filter(pk__in=near).order_by("name")
        ]
        return Response(NeighbourSerializer(rows, many=True, context={"request": request}).data)


class NamedStationViewSet(StationWriter):
    """A station by its airport and its name, without case."""

    def get_object(self) -> Transmitter:
        station = find_station(visible_airport(self.request.user, self.kwargs["code"]), self.kwargs["name"])
        if station is None:
            raise Http404
        return station

    def partial_update(self, request: Request, code: str, name: str) -> Response:
        return self.outcome(change_station(self.get_object(), self.sent(), **self.by_whom(), seen=self.seen_version()))

    @extend_schema(responses={200: StationSerializer, 201: StationSerializer})
    @transaction.atomic
    def update(self, request: Request, code: str, name: str) -> Response:
        """Add the station, or replace its whole row. `name` may be left out. Sent twice, it changes nothing.

        A field added since release 1.0, such as `coverage`, keeps its value unless it is sent. Null clears it.
        Any other that is left out is cleared, and `notices` says what it held.
        """
        airport = visible_airport(request.user, code)
        require_coordinator(request.user, airport.pk)
        airport.lock()
        station, row = find_station(airport, name), self.sent()
        if station:
            row.setdefault("name", station.name)
            return self.outcome(change_station(station, row, **self.by_whom(), seen=self.seen_version(), replace=True))
        if "If-Match" in request.headers:
            raise LostUpdate
        if str(row.setdefault("name", name)).casefold() != name.casefold():
            raise FieldErrors({"name": "A new station takes the name in its address."})
        return self.outcome(add_station(airport, row, **self.by_whom()), 201)
