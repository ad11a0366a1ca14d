"""What the dashboards show, as JSON."""

from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from analysis.dashboards import serializers
from analysis.dashboards.explorer.matrix import pairs_of
from analysis.dashboards.overview import Overview
from analysis.dashboards.services import clean_search_text, get_station_or_refuse, latest_study_with, search
from analysis.studies.api import findings_as_json
from analysis.studies.display.downloads import require_result
from analysis.studies.display.findings import stored_finding_views
from analysis.studies.models import Finding, Study
from analysis.studies.serializers import StoredFindingSerializer
from sites.base.api.views import ApiViewSet
from sites.base.values import format_channel
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import Airport
from sites.people.access import access_of, require, signed_in

MOST_MATCHES = 100


class DashboardViewSet(ApiViewSet):
    queryset = Airport.objects.all()
    serializer_class = serializers.DashboardSerializer

    def retrieve(self, request: Request, code: str) -> Response:
        """An airport's state, its disturbed receivers, what to do there, what is new, and who causes most."""
        airport = self.get_queryset().with_code(code)  # type: ignore[attr-defined]
        if airport is None:
            raise Http404
        return Response(self.get_serializer(Overview(request.user, airport)).data)


class IsolationViewSet(ApiViewSet):
    queryset = Study.objects.all()
    serializer_class = serializers.IsolationSerializer
    query_parameters = ("station",)

    @extend_schema(parameters=[OpenApiParameter("station", str, required=True, description="Its name.")])
    def retrieve(self, request: Request, pk: str) -> Response:
        """A station's row and column of the isolation matrix, the greatest excess first."""
        study = get_object_or_404(self.get_queryset(), pk=pk)
        require(access_of(request.user).oversees(study.airport_id), "Only an overseer may see the isolation matrix.")
        name = request.query_params.get("station")
        if name is None or all(station.name != name for station in study.snapshot.stations):
            raise FieldErrors({"station": ["Give the name of a station in this study."]})
        require_result(study)
        return Response({"pairs": pairs_of(study.snapshot, name)})


class StationFindingViewSet(ApiViewSet):
    queryset = Finding.objects.all()
    serializer_class = StoredFindingSerializer
    page_order = "rank"

    @extend_schema(parameters=[OpenApiParameter("station_id", int, OpenApiParameter.PATH)])
    def list(self, request: Request, station_id: str) -> Response:
        """What a station causes and suffers in its airport's latest study. If it is in none, the answer is 409."""
        user = signed_in(request)
        station = get_station_or_refuse(user, station_id)
        study = latest_study_with(user, station)
        if study is None:
            raise StateError("This station is not in its airport's latest study.")
        rows = self.paginate_queryset(study.findings.involving([station.name])) or []
        return self.get_paginated_response(findings_as_json(stored_finding_views(user, study, rows)))


class SearchViewSet(ApiViewSet):
    serializer_class = serializers.MatchesSerializer
    query_parameters = ("q",)

    @extend_schema(
        parameters=[OpenApiParameter("q", str, required=True, description="A frequency, call sign or owner.")]
    )
    def retrieve(self, request: Request) -> Response:
        """The first 100 matches of each kind."""
        if not (text := clean_search_text(request.query_params.get("q", ""))):
            raise FieldErrors({"q": ["Give a frequency, a call sign or an owner."]})
        matches = search(request.user, text)

        def match(kind: str, key: object, thing: object) -> dict[str, str]:
            return {"url": reverse(f"api:{kind}-detail", [key], request=request), "name": str(thing)}

        return Response(
            {
                "notice": matches.notice,
                "station_count": matches.stations.count(),
                "stations": [
                    match("station", one.pk, one)
                    | {"airport": one.airport.code, "frequency_mhz": format_channel(one.channel)}
                    | {"call_sign": one.call_sign, "licensee": str(one.licensee or ""), "state": one.state}
                    for one in matches.stations[:MOST_MATCHES]
                ],
                "licensees": [match("licensee", one.pk, one) for one in matches.licensees[:MOST_MATCHES]],
                "airports": [match("airport", one.code, one) for one in matches.airports[:MOST_MATCHES]],
                "proposals": [match("proposal", one.pk, one) for one in matches.proposals[:MOST_MATCHES]],
            }
        )
