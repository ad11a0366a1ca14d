"""Left-out rows, and the marks on stations with no position, in the API."""

from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.airports.models import Airport
from sites.base.api.serializers import StrictSerializer, url_field
from sites.base.api.views import ApiViewSet
from sites.base.filters import FilterSet, text_filter
from sites.base.radio import MAX_STATIONS
from sites.base.values.text import quoted
from sites.errors import FieldErrors
from sites.importing.models import LeftOutRow, UnplacedMark
from sites.importing.plan.left_out import MAX_CELL_LENGTH
from sites.importing.serializers import CauseSerializer, ImportSerializer
from sites.importing.worklists import services
from sites.people.access import require_coordinator, signed_in


class LeftOutCellSerializer(serializers.Serializer[Any]):
    header = serializers.CharField()
    field = serializers.CharField(help_text="Empty if the column is not read.")
    value = serializers.CharField()


class LeftOutRowSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    url = url_field("left-out-row")
    version = serializers.IntegerField()
    airport = serializers.CharField(source="airport.code")
    name = serializers.CharField()
    file_name = serializers.CharField()
    sheet = serializers.CharField()
    row = serializers.IntegerField(source="number")
    left_out_at = serializers.DateTimeField()
    cells = LeftOutCellSerializer(many=True)
    causes = CauseSerializer(many=True)
    frequencies_mhz = serializers.ListField(child=serializers.CharField(), help_text="Those that could be read.")
    is_proposed = serializers.BooleanField(help_text="It is not on the air, so it bears on no study.")
    state = serializers.ChoiceField(LeftOutRow.State.choices)
    reason = serializers.CharField(help_text="Why it is no longer open.")


class RowReopeningSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500, default="", allow_blank=True)


class RowDismissalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500)


class RowMendingSerializer(RowReopeningSerializer):
    cells = serializers.DictField(
        child=serializers.CharField(max_length=MAX_CELL_LENGTH, allow_blank=True),
        default=dict,
        help_text="The new texts, by header.",
    )


class LeftOutRowFilters(FilterSet):
    airport = text_filter("Airport", field_name="airport__code", lookup_expr="iexact")
    state = django_filters.ChoiceFilter(choices=LeftOutRow.State.choices)


class LeftOutRowViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """The rows that imports left out. While one is open, its channels are taken and studies are incomplete."""

    queryset = LeftOutRow.objects.select_related("airport")
    serializer_class = LeftOutRowSerializer
    filterset_class = LeftOutRowFilters

    @extend_schema(request=RowMendingSerializer, responses=ImportSerializer)
    @action(detail=True, methods=["post"])
    def mend(self, request: Request, pk: str) -> Response:
        """Import the row with some cells changed. Unless that import's stage is applied, it waits as a preview."""
        row, arguments = self._arguments(RowMendingSerializer)
        return Response(ImportSerializer(services.mend_row(row, **arguments), context={"request": request}).data)

    @extend_schema(request=RowDismissalSerializer, responses=LeftOutRowSerializer)
    @action(detail=True, methods=["post"])
    def dismiss(self, request: Request, pk: str) -> Response:
        """Say why the row is no station."""
        row, arguments = self._arguments(RowDismissalSerializer)
        services.dismiss_row(row, **arguments)
        return Response(self.get_serializer(row).data)

    @extend_schema(request=RowReopeningSerializer, responses=LeftOutRowSerializer)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, pk: str) -> Response:
        """Put a dismissed row back on the worklist."""
        row, arguments = self._arguments(RowReopeningSerializer)
        services.reopen_row(row, **arguments)
        return Response(self.get_serializer(row).data)

    def _arguments(self, body: type[StrictSerializer]) -> tuple[LeftOutRow, dict[str, Any]]:
        row, user = self.get_object(), signed_in(self.request)
        require_coordinator(user, row.airport_id)
        return row, self.valid_body(body) | {"actor": user, "seen": self.seen_version()}


class UnplacedMarkSerializer(serializers.Serializer[Any]):
    station_id = serializers.IntegerField()
    station = serializers.CharField(source="station.name")
    airport = serializers.CharField(source="station.airport.code")
    kind = serializers.ChoiceField(UnplacedMark.Kind.choices)
    reason = serializers.CharField()
    marked_by = serializers.CharField()
    marked_at = serializers.DateTimeField()


class UnmarkingSerializer(StrictSerializer):
    airport = serializers.CharField(max_length=10)
    stations = serializers.ListField(child=serializers.IntegerField(), max_length=MAX_STATIONS, help_text="Their ids.")
    reason = serializers.CharField(max_length=1000, default="", allow_blank=True)


class MarkingSerializer(UnmarkingSerializer):
    kind = serializers.CharField(max_length=20, help_text="elsewhere or unknowable.")
    reason = serializers.CharField(max_length=1000)


class MarkCountSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField(help_text="How many stations it applied to.")


class UnplacedMarkFilters(FilterSet):
    airport = text_filter("Airport", field_name="station__airport__code", lookup_expr="iexact")


class UnplacedMarkViewSet(mixins.ListModelMixin, ApiViewSet):
    """FAA stations that will get no position. An approval needs no reason on their account."""

    queryset = UnplacedMark.objects.in_force().select_related("station__airport", "marked_by")
    serializer_class = UnplacedMarkSerializer
    filterset_class = UnplacedMarkFilters

    @extend_schema(request=MarkingSerializer, responses={201: MarkCountSerializer})
    def create(self, request: Request) -> Response:
        """Mark stations of one airport, all or none."""
        body = self.valid_body(MarkingSerializer)
        marks = services.mark_unplaced(
            self._airport(body), body["stations"], body["kind"], actor=signed_in(request), reason=body["reason"]
        )
        return Response({"count": len(marks)}, 201)

    @extend_schema(request=UnmarkingSerializer, responses=MarkCountSerializer)
    @action(detail=False, methods=["post"])
    def remove(self, request: Request) -> Response:
        """Take the marks off these stations."""
        body, user = self.valid_body(UnmarkingSerializer), signed_in(request)
        count = services.unmark_unplaced(self._airport(body), body["stations"], actor=user, reason=body["reason"])
        return Response({"count": count})

    def _airport(self, body: dict[str, Any]) -> Airport:
        airport = Airport.objects.visible_to(self.request.user).with_code(body["airport"])
        if airport is None:
            raise FieldErrors({"airport": f"There is no airport {quoted(body['airport'])} on file."})
        return airport
