"""The endpoint that syncs a whole inventory."""

from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from sites.base.api.serializers import NoticeSerializer, StrictSerializer, reason_field, url_field
from sites.base.api.views import ApiViewSet
from sites.errors import FieldErrors
from sites.people.access import signed_in
from sites.stations.api.stations import StationSerializer
from sites.stations.fields import REQUIRED_COLUMNS
from sites.stations.models import Transmitter
from sites.stations.serializers import StationRowSerializer, row_field
from sites.stations.services.sync import MAX_ROWS, Result, Row, sync_stations

_READ_ONLY = {name for name, field in StationSerializer._declared_fields.items() if field.read_only}


class SyncRowSerializer(StationRowSerializer):
    """A station as the source knows it. Only a new one needs its name and frequency."""

    def get_fields(self) -> dict[str, Any]:
        optional = {column: row_field(column, required=False) for column in REQUIRED_COLUMNS}
        return (
            super().get_fields() | optional | {"external_id": row_field("external_id", required=True, allow_null=False)}
        )

    def run_validation(self, data: Any = None) -> Any:
        """Pass on a row that is no object, so that the sync names it together with the other rows' faults."""
        return super().run_validation(data) if isinstance(data, Mapping) else data

    def to_internal_value(self, data: Any) -> Any:
        """Read-only fields are passed over, so that a station can be sent as it was read."""
        return {name: value for name, value in super().to_internal_value(data).items() if name not in _READ_ONLY}


class SyncSerializer(StrictSerializer):
    stations = serializers.ListField(child=SyncRowSerializer(), max_length=MAX_ROWS)
    airport = serializers.CharField(required=False, max_length=20, help_text="For the stations that name none.")
    licensee = serializers.CharField(
        required=False, max_length=200, help_text="Where the source holds only this licensee's stations."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Answer in full, and save nothing.")
    clear_blanks = serializers.BooleanField(default=False, help_text="A null or empty value clears what is on file.")
    reason = reason_field()


class SyncChangeSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class SyncedStationSerializer(serializers.Serializer[Any]):
    external_id = serializers.CharField()
    id = serializers.IntegerField(allow_null=True, help_text="Null for one that a dry run would create.")
    airport = serializers.CharField()
    name = serializers.CharField()
    result = serializers.ChoiceField(Result.choices)
    changes = SyncChangeSerializer(many=True)
    notices = NoticeSerializer(many=True)

    def to_representation(self, row: Row) -> dict[str, Any]:
        changes = [dict(zip(("field", "before", "after"), change, strict=True)) for change in row.changes]
        return super().to_representation(vars(row) | {"changes": changes})


class UnlistedStationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    url = url_field("station")
    external_id = serializers.CharField(allow_blank=True)
    airport = serializers.CharField(source="airport.code")
    name = serializers.CharField()
    licensee = serializers.CharField(allow_null=True)
    state = serializers.ChoiceField(Transmitter.State.choices)


class SyncCountsSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return {result: serializers.IntegerField() for result in Result.values}


class SyncResultSerializer(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField()
    counts = SyncCountsSerializer()
    stations = SyncedStationSerializer(many=True, help_text="One for each that was sent, in order.")
    missing = UnlistedStationSerializer(many=True, help_text="They have an id that was not sent. They stay on file.")
    without_id = UnlistedStationSerializer(many=True, help_text="They have no id, and no station sent has their name.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="What else it led to.")


class SyncViewSet(ApiViewSet):
    @extend_schema(request=SyncSerializer, responses=SyncResultSerializer, operation_id="stations_sync")
    def sync(self, request: Request) -> Response:
        """Add and change stations by `external_id`, all or nothing. What is left out or blank keeps its value."""
        sent = request.data.get("stations") if isinstance(request.data, Mapping) else None
        if isinstance(sent, list) and len(sent) > MAX_ROWS:
            raise FieldErrors({"stations": f"One sync can hold {MAX_ROWS:,} stations at most."})
        body = self.valid_body(SyncSerializer)
        synced = sync_stations(body.pop("stations"), actor=signed_in(request), **body)
        return Response(SyncResultSerializer(synced, context=self.get_serializer_context()).data)
