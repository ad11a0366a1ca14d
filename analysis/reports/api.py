"""The PDF report and the labels in the API, each under what it is about."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.proposals.models import Proposal
from analysis.reports.labels import labels_for_proposal, labels_for_station
from analysis.reports.services import report_response
from analysis.studies.models import Study
from sites.base.api.views import ApiViewSet, FormatByPath
from sites.models import Transmitter
from sites.people.access import signed_in


class LabelSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    kind = serializers.ChoiceField(["antenna_tag", "cable", "transmitter"])
    place = serializers.CharField(help_text="Where it goes.")
    frequency_mhz = serializers.CharField()
    other_frequencies_mhz = serializers.ListField(child=serializers.CharField())
    rx_frequency_mhz = serializers.CharField(help_text="Empty unless the station listens on another channel.")
    call_sign = serializers.CharField()
    owner = serializers.CharField()
    contact = serializers.CharField()


class LabelSheetSerializer(serializers.Serializer[Any]):
    labels = LabelSerializer(many=True)


class ReportViewSet(ApiViewSet):
    queryset = Study.objects.all()
    content_negotiation_class = FormatByPath

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def report(self, request: Request, pk: int) -> HttpResponse:
        """The study's report as a PDF. The answer is 409 unless the study is done."""
        return report_response(self.get_object(), signed_in(request))


class ProposalLabelsViewSet(ApiViewSet):
    queryset = Proposal.objects.all()
    serializer_class = LabelSheetSerializer

    @action(detail=True)
    def labels(self, request: Request, pk: str) -> Response:
        """The labels that the guidelines ask for, for each station of the latest revision."""
        return Response(self.get_serializer({"labels": labels_for_proposal(self.get_object())}).data)


class StationLabelsViewSet(ApiViewSet):
    queryset = Transmitter.objects.whole()
    serializer_class = LabelSheetSerializer

    @action(detail=True)
    def labels(self, request: Request, pk: str) -> Response:
        """The antenna's tag, the three cable labels, and the label for the transmitter's face."""
        return Response(self.get_serializer({"labels": labels_for_station(self.get_object())}).data)
