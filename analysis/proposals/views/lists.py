"""The list of proposals, and the inbox."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from analysis.proposals.forms import ProposalFilter
from analysis.proposals.inbox import inbox_for
from analysis.proposals.models import Proposal
from sites.base.filters import filtered, page_of
from sites.models import Airport
from sites.people.access import access_of

INBOX_ROWS = 25


@require_safe
def proposal_list(request: HttpRequest) -> HttpResponse:
    filters = ProposalFilter(request.GET, Proposal.objects.visible_to(request.user).for_a_list())
    found = filtered(filters).order_by("-pk")
    is_filtered = any(request.GET.get(name) for name in filters.filters)
    context = {"filters": filters, "page": page_of(request, found), "is_filtered": is_filtered}
    overseen = Airport.objects.filter(access_of(request.user).scope(airport="pk"))
    if filters.is_valid() and (code := filters.form.cleaned_data["airport"]):
        context["airport"] = overseen.with_code(code)
    return render(request, "proposals/list.html", context)


@require_safe
def inbox(request: HttpRequest) -> HttpResponse:
    page = page_of(request, inbox_for(request.user), INBOX_ROWS)
    return render(request, "proposals/inbox.html", {"page": page})
