"""The home page, the search page, an airport's dashboard, and the findings of a study or a station."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from analysis.baseline.display import Situation
from analysis.channels.services import channel_named
from analysis.dashboards.agenda import TASKS_OF_A_DAY
from analysis.dashboards.explorer.context import explorer_context, picked_context
from analysis.dashboards.forms import ExplorerForm
from analysis.dashboards.home import home_context
from analysis.dashboards.overview import Overview, fold_receivers
from analysis.dashboards.services import clean_search_text, get_station_or_refuse, latest_study_with, search
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.checks import checks_view
from analysis.studies.display.downloads import findings_file
from analysis.studies.display.findings import stored_finding_views
from analysis.studies.display.verdict import ResultView
from analysis.studies.display.wording import listed
from analysis.studies.models import Study
from analysis.studies.results.storage import load_outline, load_result
from analysis.studies.services import latest_attempt
from analysis.studies.views import visible_study
from sites.base.filters import numbered_page, page_of
from sites.base.jobs.views import is_poll
from sites.base.memory import kept
from sites.models import Airport, Transmitter
from sites.people.access import access_of

OTHER_MATCHES_SHOWN = 8
STATIONS_ON_A_PAGE = 50
FINDINGS_ON_A_PAGE = 8


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "dashboards/home.html", home_context(request))


@require_safe
def airport_dashboard(request: HttpRequest, code: str) -> HttpResponse:
    airports = Airport.objects.visible_to(request.user)
    airport = airports.filter(code=code).first() or airports.with_code(code)
    if airport is None:
        raise Http404
    if airport.code != code:
        return redirect("airport-dashboard", airport.code)
    overview = Overview(request.user, airport)
    context: dict[str, Any] = {"airport": airport, "overview": overview}
    if is_poll(request):
        waits = overview.awaits_a_study
        return render(request, "dashboards/airport/waiting.html", context) if waits else HttpResponseClientRefresh()
    if overview.has_stations and overview.situation:
        context |= explorer_context(request, overview.situation)
        context |= {"open_count": overview.open_conflicts}
        context |= _conflict_cards(request, overview, overview.situation, context["accept_url"])
    context |= {
        "tasks": overview.tasks[:TASKS_OF_A_DAY],
        "later_tasks": overview.tasks[TASKS_OF_A_DAY:],
        "coordinates": access_of(request.user).coordinates(airport.pk),
    }
    return render(request, "dashboards/airport.html", context)


def _conflict_cards(request: HttpRequest, overview: Overview, situation: Situation, accept_url: str) -> dict[str, str]:
    """The cards that show only the situation, so that they can be kept with it. They are given no user."""

    def render_cards() -> dict[str, str]:
        study, receivers, count = situation.study, fold_receivers(situation), overview.open_conflicts
        context = {"study": study, "overview": overview, "receivers": receivers, "open_count": count}
        context |= {"accept_url": accept_url, "findings_url": request.path}
        cards = {
            "receivers_card": "receivers.html" if study.finding_count or receivers.leading else "",
            "own_card": "airport/own.html" if overview.own else "",
            "leaders_card": "airport/leaders.html" if count else "",
        }
        return {name: render_to_string(f"dashboards/{file}", context) for name, file in cards.items() if file}

    key = _conflict_cards, situation.key, accept_url, request.path
    return kept(key, render_cards, lambda cards: 2 * sum(map(len, cards.values())))


@require_safe
def study_findings(request: HttpRequest, pk: int) -> HttpResponse:
    study = visible_study(request, pk)
    if not study.is_done:
        return redirect(study)
    situation = _situation(request, study)
    context = explorer_context(request, situation)
    context |= {"receivers": fold_receivers(situation), "findings_url": request.path}
    view = ResultView(study, load_outline(study), sentence=study.summary)
    return render(request, "dashboards/findings.html", context | {"view": view, "oversees": context["sees_all"]})


@require_safe
def picked(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user).done().select_related("airport"), pk=pk)
    return render(request, "dashboards/explorer/picked.html", picked_context(request, _situation(request, study)))


@require_safe
def export(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    study = visible_study(request, pk)
    if not study.is_done:
        return redirect(study)
    choices = ExplorerForm(request.GET, Situation(study))
    if not choices.is_valid():
        messages.error(request, "Nothing was exported. Correct the filters first.")
        return redirect(f"{reverse('study-findings', args=[pk])}?{request.GET.urlencode()}")
    filters = ", ".join(f"{field.label}: {field.value()}" for field in choices.visible_fields() if field.value())
    return findings_file(study, choices.findings(), kind, filters)


@require_safe
def search_page(request: HttpRequest) -> HttpResponse:
    text = clean_search_text(request.GET.get("q", ""))
    if not text:
        return render(request, "dashboards/search.html")
    matches = search(request.user, text)
    context = {
        "search_text": text,
        "notice": matches.notice,
        "channel": channel_named(text) if access_of(request.user).has_role else None,
        "page": page_of(request, matches.stations, STATIONS_ON_A_PAGE),
        **{
            name: numbered_page(getattr(matches, name), OTHER_MATCHES_SHOWN)
            for name in ("licensees", "airports", "proposals")
        },
    }
    return render(request, "dashboards/search.html", context)


@require_safe
def station_findings(request: HttpRequest, pk: int) -> HttpResponse:
    station = get_station_or_refuse(request.user, pk)
    study = latest_study_with(request.user, station)
    context: dict[str, Any] = {"station": station, "study": study, "attempt": latest_attempt(station.airport)}
    if study:
        context |= _station_context(request, station, study)
    return render(request, "dashboards/station_findings.html", context)


def _situation(request: HttpRequest, study: Study) -> Situation:
    return Situation(study, disclosure_of(request.user, study))


def _station_context(request: HttpRequest, station: Transmitter, study: Study) -> dict[str, Any]:
    rows = study.findings.involving([station.name]).order_by("rank")
    page = page_of(request, rows, FINDINGS_ON_A_PAGE)
    result = load_result(study, limit=0)
    situation = _situation(request, study)
    conflicts = [one for one in situation.standing.conflicts if station.name in one.parties]
    suffered = sum(one.victim == station.name for one in conflicts)
    victims = [one.victim for one in conflicts if not one.is_accepted and one.victim != station.name]
    return {
        "page": page,
        "items": stored_finding_views(request.user, study, list(page)),
        "suffered": suffered,
        "caused": len(conflicts) - suffered,
        "accepted": sum(one.is_accepted for one in conflicts),
        "warnings": rows.filter(severity="warning").count(),
        "line": next((line for line in situation.lines if line.station == station.name), None),
        "disturbs": listed(victims, most=6),
        "is_paging": "page" in request.GET,
        "may_hide": station.name in result.to_locate,
        "is_unlocated": station.name in result.unlocated,
        "rules": checks_view(check for check in result.checks if check.station == station.name).pressing,
    }
