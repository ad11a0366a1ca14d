"""The pages of a study and of one finding."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from analysis.studies.display.findings import stored_finding_views
from analysis.studies.display.verdict import stored_result_view
from analysis.studies.models import Study
from analysis.studies.services import other_airports_changed, study_airport
from sites.base.jobs.views import is_poll, poll
from sites.models import Airport
from sites.people.access import access_of, require_coordinator, signed_in

DOING = "Studying"


def visible_study(request: HttpRequest, pk: int) -> Study:
    return get_object_or_404(Study.objects.visible_to(request.user).select_related("airport", "proposal"), pk=pk)


@require_safe
def study_page(request: HttpRequest, pk: int) -> HttpResponse:
    study = visible_study(request, pk)
    if is_poll(request):
        return poll(request, study, DOING)
    access = access_of(request.user)
    newer = Study.objects.filter(airport=study.airport, proposal=study.proposal, pk__gt=pk).order_by("pk").last()
    coordinates = access.coordinates(study.airport_id)
    context = {
        "study": study,
        "doing": DOING,
        "view": stored_result_view(request.user, study, request.GET.get("page")),
        "newer": newer,
        "other_airports_changed": not newer and other_airports_changed(study),
        "next_step": "See what would fix it" if study.verdict == "conflicts" and not newer else "",
        "pairs_url": _pairs_url(study) if coordinates else "",
        "oversees": access.oversees(study.airport_id),
        "coordinates": coordinates,
    }
    return render(request, "studies/study.html", context)


def _pairs_url(study: Study) -> str:
    """Where a coordinator records a measured isolation."""
    if study.proposal and study.proposal.is_waiting:
        return reverse("proposal-measurements", args=[study.proposal_id])
    return reverse("airport-pairs", args=[study.airport.code])


@require_safe
def finding_page(request: HttpRequest, pk: int, rank: int) -> HttpResponse:
    study = visible_study(request, pk)
    row = get_object_or_404(study.findings, rank=rank)
    if is_poll(request):  # a finding in a list asks for its remedies only once it is opened
        return render(request, "remedies/finding_part.html", {"study": study, "rank": rank})
    context = {
        "study": study,
        "item": stored_finding_views(request.user, study, [row])[0],
        "oversees": access_of(request.user).oversees(study.airport_id),
    }
    return render(request, "studies/findings/finding_page.html", context)


@require_POST
def start_airport_study(request: HttpRequest, code: str) -> HttpResponse:
    airport = get_object_or_404(Airport.objects.visible_to(request.user), code=code)
    require_coordinator(request.user, airport.pk)
    study_airport(airport, actor=signed_in(request))
    return redirect("airport-dashboard", airport.code)
