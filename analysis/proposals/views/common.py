"""What the proposal pages share."""

from datetime import datetime

from django.contrib import messages
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from analysis.proposals.forms import STEPS
from analysis.proposals.models import Proposal
from sites.base.mail import outcome_sentences, outcomes_of


def find_proposal(request: HttpRequest, pk: int) -> Proposal:
    proposals = Proposal.objects.visible_to(request.user).select_related("airport", "licensee", "study", "revision")
    return get_object_or_404(proposals, pk=pk)


def whole_number(typed: str | None) -> int | None:
    """A hidden field's value. Anything else reads as -1, which matches no version or id."""
    if not typed:
        return None
    return int(typed) if typed.isascii() and typed.isdigit() and len(typed) < 19 else -1


def station_page(proposal: Proposal, number: int, go: str) -> str:
    """The address of the editor's page for a station that a button names, or "". analysis.planning serves the offer."""
    if go in ("offer", "offer-channel"):
        return reverse("proposal-offer", args=[proposal.pk, number]) + ("?channel=any" if go == "offer-channel" else "")
    return reverse("proposal-step", args=[proposal.pk, number, go]) if go in (step.slug for step in STEPS) else ""


def report_done(request: HttpRequest, proposal: Proposal, done: str, since: datetime) -> None:
    """Show that a step was taken, and what became of the mail that it has caused since then."""
    outcomes = outcomes_of(proposal, since)
    level = messages.WARNING if any(outcome.is_trouble for outcome in outcomes) else messages.SUCCESS
    messages.add_message(request, level, f"{done} {outcome_sentences(outcomes)}".strip())
