"""Interference reports in the API."""

from dataclasses import asdict

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.interference import serializers, services
from analysis.interference.filters import ApiReportFilters
from analysis.interference.inputs import UNKNOWN_TRANSMITTER
from analysis.interference.models import InterferenceReport
from analysis.interference.suspects import combined_of, find_unknown_transmitters, suspects_of, unknowns_of
from analysis.rf.products.culprit import ATTENUATOR_STEPS
from analysis.studies.services import airport_snapshot
from sites.base.api.views import ApiViewSet, EditingViewSet
from sites.base.inputs import NEEDED
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.models import Transmitter
from sites.people.access import signed_in


class InterferenceReportViewSet(EditingViewSet):
    queryset = InterferenceReport.objects.whole()
    serializer_class = serializers.InterferenceReportSerializer
    filterset_class = ApiReportFilters

    def create(self, request: Request) -> Response:
        """Report interference on a receiver. A mail to the airport's coordinators is queued."""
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

    @extend_schema(responses=serializers.SuspectsSerializer)
    @action(detail=True)
    def suspects(self, request: Request, pk: str) -> Response:
        """The combinations that could cause it, given the evidence. A resolved report keeps its last ranking."""
        report = self.get_object()
        snapshot = airport_snapshot(report.airport)
        try:
            suspects, combined = suspects_of(report, snapshot), combined_of(report, snapshot)
        except InputError as error:
            raise StateError(str(error)) from error
        unknowns = unknowns_of(report, snapshot)
        found = {"suspects": suspects, "unknown_transmitters": unknowns, "attenuator_steps": ATTENUATOR_STEPS}
        return Response(serializers.SuspectsSerializer(found | {"combined": combined}).data)

    @extend_schema(request=serializers.ResolveReportSerializer)
    @action(detail=True, methods=["post"])
    def resolve(self, request: Request, pk: str) -> Response:
        report, sent = self.get_object(), self.sent(serializers.ResolveReportSerializer)
        services.resolve_report(report, sent, actor=signed_in(request), seen=self.seen_version())
        return self.answer(report)

    @extend_schema(request=serializers.ReopenReportSerializer)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, pk: str) -> Response:
        report = self.get_object()
        serializers.ReopenReportSerializer(data=request.data).is_valid(raise_exception=True)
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
        responses=serializers.UnknownTransmittersSerializer,
    )
    def find(self, request: Request) -> Response:
        """Where the other transmitter must be, from the frequency heard and one or two known to take part."""
        found = find_unknown_transmitters(request.query_params.dict(), request.user)
        return Response({"unknown_transmitters": [asdict(one) for one in found]})
