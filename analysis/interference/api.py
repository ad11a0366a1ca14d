"""Interference reports in the API."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from analysis.interference import services
from analysis.interference.filters import ApiReportFilters
from analysis.interference.inputs import EVIDENCE, RESOLUTION, UNKNOWN_TRANSMITTER
from analysis.interference.models import InterferenceReport
from analysis.interference.suspects import attenuator_reading, station_names, suspects_of, unknowns_of, work_backwards
from analysis.rf.culprit import ATTENUATOR_STEPS
from analysis.studies.services import airport_snapshot
from sites.base.api.serializers import StrictSerializer, input_field, reason_field
from sites.base.api.views import ApiViewSet, EditingViewSet
from sites.base.inputs import NEEDED
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.models import Transmitter
from sites.people.access import signed_in


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class AttenuatorReadingSerializer(serializers.Serializer[Any]):
    origin = serializers.CharField(help_text="external, receiver, mixed or inconclusive.")
    order = serializers.IntegerField(allow_null=True, help_text="Of the receiver's own product.")
    ratio = serializers.FloatField(help_text="The drop over the pad.")
    text = serializers.CharField()
    next_step = serializers.CharField()


class InterferenceReportSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    url = serializers.URLField(read_only=True)
    version = serializers.IntegerField(read_only=True, help_text="The ETag, for If-Match.")
    airport = serializers.CharField(read_only=True)
    station = serializers.IntegerField(min_value=1, help_text="The id of the station that hears it. It cannot change.")
    station_name = serializers.CharField(read_only=True)
    state = serializers.CharField(read_only=True, help_text="open or resolved.")
    reported_by = serializers.CharField(read_only=True)
    reported_at = serializers.DateTimeField(read_only=True)
    attenuator = AttenuatorReadingSerializer(read_only=True, allow_null=True)
    outcome = serializers.CharField(read_only=True, help_text="Empty while it is open.")
    resolution = serializers.CharField(read_only=True)
    culprits = _texts(read_only=True)
    resolved_by = serializers.CharField(read_only=True, allow_null=True)
    resolved_at = serializers.DateTimeField(read_only=True, allow_null=True)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {one.name: input_field(one) for one in EVIDENCE}

    def to_representation(self, report: InterferenceReport) -> dict[str, Any]:
        if "names" not in self.context:  # one query for a whole page of reports
            reports = (self.parent.instance if self.parent else None) or [report]
            ids = (pk for one in reports for pk in (*one.heard, *one.ruled_out, *one.culprits))
            self.context["names"] = station_names(ids)
        names = self.context["names"]
        as_stored = ("id", "version", "state", "reported_at", "outcome", "resolution", "resolved_at")
        values = {name: getattr(report, name) for name in as_stored} | {
            "url": reverse("api:interference-report-detail", [report.pk], request=self.context["request"]),
            "airport": report.airport.code,
            "station": report.station_id,
            "station_name": report.station.name,
            "reported_by": report.reported_by.get_username(),
            "attenuator": attenuator_reading(report),
            "culprits": [names[pk] for pk in report.culprits],
            "resolved_by": report.resolved_by and report.resolved_by.get_username(),
        }
        return super().to_representation(values | services.evidence_of(report, names))


class ResolveReportSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return {one.name: input_field(one) for one in RESOLUTION}


class ReopenReportSerializer(StrictSerializer):
    reason = reason_field(required=True)


class SuspectSerializer(serializers.Serializer[Any]):
    description = serializers.CharField()
    mechanism = serializers.CharField()
    stations = _texts()
    host = serializers.CharField(help_text="The transmitter in which the product is made, if it is.")
    formula = serializers.CharField()
    order = serializers.IntegerField()
    level_dbm = serializers.FloatField(allow_null=True, help_text="Null where a station has no position.")
    margin_db = serializers.FloatField(allow_null=True, help_text="Over the level at which it disturbs.")
    probability = serializers.FloatField()
    how_often = serializers.CharField()


class UnknownTransmitterSerializer(serializers.Serializer[Any]):
    frequency_hz = serializers.IntegerField()
    order = serializers.IntegerField()
    coefficients = serializers.ListField(child=serializers.IntegerField(), help_text="Of the known, then of this one.")
    formula = serializers.CharField()
    stations = _texts(help_text="Those on file there.")


class UnknownTransmittersSerializer(serializers.Serializer[Any]):
    unknown_transmitters = UnknownTransmitterSerializer(many=True)


class SuspectsSerializer(UnknownTransmittersSerializer):
    suspects = SuspectSerializer(many=True, help_text="Likeliest first.")
    attenuator_steps = _texts(help_text="How to make the attenuator test.")


class InterferenceReportViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, EditingViewSet):
    queryset = InterferenceReport.objects.whole()
    serializer_class = InterferenceReportSerializer
    filterset_class = ApiReportFilters

    def create(self, request: Request) -> Response:
        """Report interference on a receiver. The airport's coordinators are told by mail."""
        sent = self.sent()
        pk, stations = sent.pop("station", None), Transmitter.objects.visible_to(request.user)
        station = stations.filter(pk=pk).first() if type(pk) is int else None
        if station is None:
            raise FieldErrors({"station": "Give the id of a station."})
        return self.answer(services.report_interference(station, sent, actor=signed_in(request)), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Add evidence: who was heard or ruled out, known frequencies, or the attenuator test."""
        report, sent = self.get_object(), self.sent()
        if sent.pop("station", report.station_id) != report.station_id:
            raise FieldErrors({"station": "It cannot change. Make a new report for another receiver."})
        services.amend_report(report, sent, actor=signed_in(request), seen=self.seen_version())
        return self.answer(report)

    @extend_schema(responses=SuspectsSerializer)
    @action(detail=True)
    def suspects(self, request: Request, pk: str) -> Response:
        """The combinations that could cause it, given the evidence. A resolved report keeps its last ranking."""
        report = self.get_object()
        snapshot = airport_snapshot(report.airport)
        try:
            suspects = suspects_of(report, snapshot)
        except InputError as error:
            raise StateError(str(error)) from error
        unknowns = unknowns_of(report, snapshot)
        found = {"suspects": suspects, "unknown_transmitters": unknowns, "attenuator_steps": ATTENUATOR_STEPS}
        return Response(SuspectsSerializer(found).data)

    @extend_schema(request=ResolveReportSerializer)
    @action(detail=True, methods=["post"])
    def resolve(self, request: Request, pk: str) -> Response:
        report, sent = self.get_object(), self.sent(ResolveReportSerializer)
        services.resolve_report(report, sent, actor=signed_in(request), seen=self.seen_version())
        return self.answer(report)

    @extend_schema(request=ReopenReportSerializer)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, pk: str) -> Response:
        report = self.get_object()
        ReopenReportSerializer(data=request.data).is_valid(raise_exception=True)
        services.reopen_report(report, **self.by_whom(), seen=self.seen_version())
        return self.answer(report)


class UnknownTransmitterViewSet(ApiViewSet):
    query_parameters = tuple(one.name for one in UNKNOWN_TRANSMITTER)

    @extend_schema(
        operation_id="unknown_transmitters_retrieve",
        parameters=[
            OpenApiParameter(
                one.name, bool if one.kind == "yes_no" else str, required=one.blank is NEEDED, description=one.help
            )
            for one in UNKNOWN_TRANSMITTER
        ],
        responses=UnknownTransmittersSerializer,
    )
    def find(self, request: Request) -> Response:
        """Where the other transmitter must be, from the frequency heard and one or two known to take part."""
        found = work_backwards(request.query_params.dict(), request.user)
        return Response({"unknown_transmitters": [asdict(one) for one in found]})
