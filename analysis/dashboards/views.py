"""The airport's dashboard, and the same linked views for any one study."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from analysis.dashboards.agenda import TASKS_OF_A_DAY
from analysis.dashboards.explorer.context import explorer_context, picked_context
from analysis.dashboards.forms import Choices
from analysis.dashboards.overview import Overview
from analysis.dashboards.tally import Tally
from analysis.studies.display.downloads import findings_file
from analysis.studies.display.verdict import ResultView
from analysis.studies.models import Study
from analysis.studies.results.storage import load_outline
from analysis.studies.views import visible_study
from sites.base.jobs.views import is_poll
from sites.models import Airport
from sites.people.access import access_of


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
    if overview.has_stations and overview.study and overview.tally:
        context |= explorer_context(request, overview.study, overview.tally)
    context |= {
        "tasks": overview.tasks[:TASKS_OF_A_DAY],
        "later_tasks": overview.tasks[TASKS_OF_A_DAY:],
        "coordinates": access_of(request.user).coordinates(airport.pk),
    }
    return render(request, "dashboards/airport.html", context)


@require_safe
def study_findings(request: HttpRequest, pk: int) -> HttpResponse:
    study = visible_study(request, pk)
    if not study.is_done:
        return redirect(study)
    context = explorer_context(request, study, Tally(study))
    view = ResultView(study, load_outline(study), study.summary)
    return render(request, "dashboards/findings.html", context | {"view": view, "oversees": context["sees_all"]})


@require_safe
def picked(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user).done().select_related("airport", "detail"), pk=pk)
    return render(request, "dashboards/explorer/picked.html", picked_context(request, study))


@require_safe
def export(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    study = visible_study(request, pk)
    if not study.is_done:
        return redirect(study)
    choices = Choices(request.GET, study)
    if not choices.is_valid():
        messages.error(request, "Nothing was exported. Correct the filters first.")
        return redirect(f"{reverse('study-findings', args=[pk])}?{request.GET.urlencode()}")
    filters = ", ".join(f"{field.label}: {field.value()}" for field in choices.visible_fields() if field.value())
    return findings_file(study, choices.findings(), kind, filters)
