"""Studies and their findings."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django_filters.utils import translate_validation
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.channels.networks import networked_channels
from analysis.channels.serializers import NetworkedChannelSerializer
from analysis.rf.results import StudyResult
from analysis.rf.serial import finding_to_json
from analysis.studies import serializers
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.downloads import findings_file, require_result
from analysis.studies.display.findings import FindingView, stored_finding_views
from analysis.studies.display.formats import result_to_json, station_to_json
from analysis.studies.display.wording import station_labels
from analysis.studies.models import Finding, Study
from analysis.studies.results.filters import FindingFilter
from analysis.studies.results.storage import load_result
from analysis.studies.services import other_airports_changed, study_airport
from sites.base.api.views import ApiViewSet, FormatByPath
from sites.base.filters import FilterSet, WholeNumberFilter
from sites.base.jobs.waiting import wait_for_a_quick_end
from sites.errors import FieldErrors
from sites.models import Airport
from sites.people.access import require_coordinator, signed_in
from sites.tables.writer import XLSX_TYPE

FINDINGS_IN_A_STUDY = 200
# Lends its empty lists to a study that is not done. Its verdict is unused.
_NO_RESULT = StudyResult(verdict="warnings", complete=False, findings=())
_STUDY_ID = OpenApiParameter("study_id", int, OpenApiParameter.PATH)


class StudyFilter(FilterSet):
    airport = django_filters.CharFilter("airport__code", "iexact")
    proposal = WholeNumberFilter("proposal")
    whole_airport = django_filters.BooleanFilter("proposal", "isnull")
    status = django_filters.ChoiceFilter(choices=Study.Status.choices)
    verdict = django_filters.ChoiceFilter(choices=[(name, name) for name in ("clear", "warnings", "conflicts")])


class StudyViewSet(mixins.ListModelMixin, ApiViewSet):
    queryset = Study.objects.select_related("airport")
    serializer_class = serializers.StudySummarySerializer
    filterset_class = StudyFilter

    @extend_schema(responses=serializers.StudySerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """A study, with its result once its status is done. One that has just been queued is given a second to end."""
        user, study = signed_in(request), self.get_object()
        disclosure = disclosure_of(user, study)
        # What rests on its input alone is made while the worker is still busy.
        stations, labels = list(map(station_to_json, disclosure.snapshot.stations)), station_labels(study.snapshot)
        networks = NetworkedChannelSerializer(networked_channels(user, disclosure.snapshot), many=True).data
        wait_for_a_quick_end(study)
        result = disclosure.result(load_result(study, limit=0)) if study.is_done else _NO_RESULT
        rows = list(study.findings.order_by("rank")[:FINDINGS_IN_A_STUDY]) if study.is_done else []
        whole = {
            **result_to_json(stations, result),
            **self.get_serializer(study).data,
            "engine_version": study.engine_version,
            "other_airports_changed": other_airports_changed(study),
            "networks": networks,
            "findings": findings_as_json(stored_finding_views(user, study, rows, disclosure, labels=labels)),
        }
        return Response(whole)

    @extend_schema(request=serializers.AirportStudySerializer, responses={201: serializers.StudySummarySerializer})
    def create(self, request: Request) -> Response:
        """Study a whole airport. If a study of this very inventory is waiting, the answer is that study."""
        user, code = signed_in(request), self.valid_body(serializers.AirportStudySerializer)["airport"]
        airport = Airport.objects.visible_to(user).with_code(code)
        if airport is None:
            raise FieldErrors({"airport": [f"There is no airport {code} on file."]})
        require_coordinator(user, airport.pk)
        return Response(self.get_serializer(study_airport(airport, actor=user)).data, 201)


@extend_schema(parameters=[_STUDY_ID])
class FindingViewSet(ApiViewSet):
    queryset = Finding.objects.all()
    serializer_class = serializers.StoredFindingSerializer
    filterset_class = FindingFilter
    lookup_field = page_order = "rank"
    lookup_value_regex = r"[0-9]{1,9}"

    @cached_property
    def study(self) -> Study:
        study = get_object_or_404(Study.objects.visible_to(self.request.user), pk=self.kwargs["study_id"])
        require_result(study)
        return study

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        filterset = FindingFilter(self.request.query_params, self.study.findings.all(), study=self.study)
        if not filterset.is_valid():
            raise translate_validation(filterset.errors)
        findings: QuerySet[Finding] = filterset.qs
        return findings

    def list(self, request: Request, study_id: str) -> Response:
        """All of a study's findings, worst first. A study that is not done answers 409."""
        rows = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        return self.get_paginated_response(findings_as_json(stored_finding_views(signed_in(request), self.study, rows)))

    def retrieve(self, request: Request, study_id: str, rank: str) -> Response:
        return Response(findings_as_json(stored_finding_views(signed_in(request), self.study, [self.get_object()]))[0])


class FindingsFileViewSet(FindingViewSet):
    pagination_class = None
    content_negotiation_class = FormatByPath

    @extend_schema(
        operation_id="studies_findings_export",
        parameters=[_STUDY_ID, OpenApiParameter("kind", str, OpenApiParameter.PATH, enum=["csv", "xlsx"])],
        responses={(200, "text/csv"): OpenApiTypes.STR, (200, XLSX_TYPE): OpenApiTypes.BINARY},
        filters=True,
    )
    def list(self, request: Request, study_id: str, kind: str) -> HttpResponse:  # type: ignore[override]
        """A study's findings as a spreadsheet."""
        rows = self.filter_queryset(self.get_queryset()).order_by("rank")
        return findings_file(self.study, rows, kind, request.query_params.urlencode())


def findings_as_json(items: Sequence[FindingView]) -> list[dict[str, Any]]:
    return [
        {
            **finding_to_json(item.finding),
            "rank": item.row and item.row.rank,
            "key": item.row and item.row.key,
            "description": item.sentence,
            "change": (item.row and item.row.change) or None,
            "accepted": item.accepted and {"at": item.accepted.at, "reason": item.accepted.reason},
        }
        for item in items
    ]
