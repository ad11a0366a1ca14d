"""The PDF report, and the printable sheets of labels."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from analysis.proposals.models import Proposal
from analysis.reports.labels import Label, labels_for_proposal, labels_for_station
from analysis.reports.services import report_response
from analysis.studies.models import Study
from sites.base.versions import StateError
from sites.models import Transmitter
from sites.people.access import signed_in


@require_safe
def report(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=pk)
    try:
        return report_response(study, signed_in(request))
    except StateError as error:
        messages.error(request, str(error))
        return redirect("study", pk)


@require_safe
def labels_of_proposal(request: HttpRequest, pk: int) -> HttpResponse:
    proposal = get_object_or_404(Proposal.objects.visible_to(request.user), pk=pk)
    approved = proposal.state in (Proposal.State.APPROVED, Proposal.State.INSTALLED)
    return _sheet(request, labels_for_proposal(proposal), proposal, proposal.get_absolute_url(), approved=approved)


@require_safe
def labels_of_station(request: HttpRequest, pk: int) -> HttpResponse:
    station = get_object_or_404(Transmitter.objects.visible_to(request.user).whole(), pk=pk)
    return _sheet(request, labels_for_station(station), station, reverse("station", args=[pk]), approved=True)


def _sheet(
    request: HttpRequest, labels: Sequence[Label], subject: object, back_url: str, *, approved: bool
) -> HttpResponse:
    parts = {"call_sign": "the call sign", "owner": "the owner", "contact": "the owner's contact"}
    missing = [words for part, words in parts.items() if not all(getattr(label, part) for label in labels)]
    context = {"labels": labels, "subject": subject, "back_url": back_url, "missing": missing}
    return render(request, "reports/labels.html", context | {"not_approved": not approved})
