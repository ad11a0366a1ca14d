"""What the proposal pages share."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from analysis.proposals.models import Proposal


def find_proposal(request: HttpRequest, pk: int) -> Proposal:
    proposals = Proposal.objects.visible_to(request.user).select_related("airport", "licensee", "study", "revision")
    return get_object_or_404(proposals, pk=pk)


def whole_number(typed: str | None) -> int | None:
    """A hidden field's value. Anything else reads as -1, which matches no version or id."""
    if not typed:
        return None
    return int(typed) if typed.isascii() and typed.isdigit() and len(typed) < 19 else -1
