"""What becomes of proposals and requests to concur when two licensees are merged."""

from django.contrib.auth.models import User
from django.db.models import F

from analysis.proposals.models import Concurrence, Proposal
from sites.audit.log import log
from sites.models import Licensee

_BY_CAUTION = (Concurrence.Answer.OBJECTED, Concurrence.Answer.PENDING, Concurrence.Answer.AGREED)


def merge_licensees(merged: Licensee, kept: Licensee, actor: User) -> None:
    """Hand everything of `merged` to `kept`. The caller holds every airport's lock."""
    Proposal.objects.filter(licensee=merged).update(licensee=kept, version=F("version") + 1)
    twins = {request.proposal_id: request for request in Concurrence.objects.filter(licensee=kept)}
    for request in Concurrence.objects.filter(licensee=merged).select_related("proposal"):
        twin = twins.get(request.proposal_id)
        if twin and not request.proposal.is_waiting:
            continue  # a decision rests on both answers, which stay as they were given
        if twin:
            _drop(max(request, twin, key=_leniency), actor)
        Concurrence.objects.filter(pk=request.pk).update(licensee=kept, version=F("version") + 1)
    own = Concurrence.objects.filter(licensee=kept, proposal__licensee=kept).select_related("proposal")
    for request in own:
        if request.proposal.is_waiting:
            _drop(request, actor)


def _leniency(request: Concurrence) -> tuple[bool, int]:
    """Of two answers to one proposal, an objection outlasts silence, and silence an agreement."""
    return request.lapsed, _BY_CAUTION.index(Concurrence.Answer(request.answer))


def _drop(request: Concurrence, actor: User) -> None:
    log(
        actor,
        "concurrence.dropped",
        request.proposal,
        airport_id=request.proposal.airport_id,
        before={"licensee": request.licensee.name, "answer": request.answer, "comment": request.comment},
        reason="Two licensees were merged.",
    )
    request.delete()
