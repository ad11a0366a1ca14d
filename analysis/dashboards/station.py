"""A station's findings in its airport's latest study, as a part of the station's page."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from analysis.studies.display.access import disclosure_of
from analysis.studies.display.checks import checks_view
from analysis.studies.display.findings import stored_finding_views
from analysis.studies.models import Study
from analysis.studies.results.storage import load_result
from analysis.studies.services import latest_attempt, latest_study
from sites.models import Transmitter
from sites.people.access import Viewer, require

ON_A_PAGE = 8


@require_safe
def station_findings(request: HttpRequest, pk: int) -> HttpResponse:
    station = open_station(request.user, pk)
    study = study_of(request.user, station)
    context: dict[str, Any] = {"station": station, "study": study, "attempt": latest_attempt(station.airport)}
    if study:
        context |= _findings(request, station, study)
    return render(request, "dashboards/station_findings.html", context)


def open_station(user: Viewer, pk: int | str) -> Transmitter:
    station = get_object_or_404(Transmitter.objects.visible_to(user).select_related("airport"), pk=pk)
    require(station.open_to(user), "Only its owner and the airport's coordinators may see a station's findings.")
    return station


def study_of(user: Viewer, station: Transmitter) -> Study | None:
    """The airport's latest study, if this station was in it."""
    study = None if station.state == Transmitter.State.DECOMMISSIONED else latest_study(station.airport)
    if study is None or all(one.name != station.name for one in study.snapshot.stations):
        return None
    return study if disclosure_of(user, study).is_open(station.name) else None


def _findings(request: HttpRequest, station: Transmitter, study: Study) -> dict[str, Any]:
    rows = study.findings.involving([station.name]).order_by("rank")
    page = Paginator(rows, ON_A_PAGE).get_page(request.GET.get("page"))
    result = load_result(study, limit=0)
    suffered, conflicts = rows.conflicts().filter(victim=station.name).count(), rows.conflicts().count()
    return {
        "page": page,
        "items": stored_finding_views(request.user, study, list(page)),
        "suffered": suffered,
        "caused": conflicts - suffered,
        "warnings": page.paginator.count - conflicts,
        "is_unlocated": station.name in result.unlocated,
        "rules": checks_view(check for check in result.checks if check.station == station.name).pressing,
    }
