"""A neighbour's page: what a pending station means for its own, and its answer."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from analysis.proposals.models import Concurrence
from analysis.proposals.services.concurrence import answer_request, doubt_for, outcome_for
from analysis.proposals.services.correspondence import contact_at
from analysis.proposals.views.common import whole_number
from analysis.proposals.wording import refusal_text
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import access_of, signed_in


@require_http_methods(["GET", "HEAD", "POST"])
def concurrence_page(request: HttpRequest, pk: int) -> HttpResponse:
    requests = Concurrence.objects.visible_to(request.user).select_related("proposal__airport", "licensee")
    asked, refusal, typed = get_object_or_404(requests, pk=pk), "", request.POST
    access, airport = access_of(request.user), asked.proposal.airport
    # The template gets the proposal only where its reader may see it.
    proposal = asked.proposal if access.oversees(airport.pk) else None
    if request.method == "POST":
        try:
            seen, comment = whole_number(typed.get("version")), typed.get("comment", "")
            answer_request(asked, typed.get("answer", ""), comment, actor=signed_in(request), seen=seen)
        except (InputError, StateError) as error:
            asked, refusal = requests.get(pk=pk), refusal_text(error)
        else:
            messages.success(request, "The answer is recorded. The applicant and the coordinator can read it.")
            return redirect(proposal or asked)
    is_own = access.speaks_for(asked.licensee_id)
    context = {
        "asked": asked,
        "airport": airport,
        "proposal": proposal,
        "refusal": refusal,
        "typed": typed,
        "is_own": is_own,
        "outcome": outcome_for(asked),
        "doubt": doubt_for(asked, asked.proposal.study) if asked.lapsed else "",
        "contact": contact_at(airport.pk),
        "may_answer": asked.is_open and (is_own or access.coordinates(airport.pk)),
    }
    return render(request, "proposals/concurrence.html", context)
