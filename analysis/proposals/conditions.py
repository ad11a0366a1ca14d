"""Conditions of approval. The inspection confirms each."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.acting import begin, log_event
from analysis.proposals.free_text import clean_text
from analysis.proposals.models import Condition, Proposal, Revision
from analysis.proposals.models.proposal import WAITING
from sites.errors import FieldErrors
from sites.people.access import require_coordinator

MAX_CONDITIONS = 100
MAX_CONDITION_LENGTH = 1000


@transaction.atomic
def add_conditions(proposal: Proposal, texts: Sequence[str], *, actor: User, seen: int | None = None) -> None:
    require_coordinator(actor, proposal.airport_id)
    begin(proposal, WAITING, "given conditions", seen)
    store_conditions(proposal, texts, actor)


def store_conditions(proposal: Proposal, texts: Sequence[str], actor: User, revision: Revision | None = None) -> None:
    standing = [condition.text for condition in proposal.standing_conditions()]
    cleaned = (clean_text(text, "conditions", max_length=MAX_CONDITION_LENGTH) for text in texts)
    new = [text for text in dict.fromkeys(cleaned) if text and text not in standing]
    if len(standing) + len(new) > MAX_CONDITIONS:
        raise FieldErrors({"conditions": f"A proposal can have at most {MAX_CONDITIONS} conditions."})
    if new:
        Condition.objects.bulk_create(Condition(proposal=proposal, revision=revision, text=text) for text in new)
        _record(proposal, actor, standing, standing + new)


@transaction.atomic
def drop_condition(condition: Condition, *, actor: User, seen: int | None = None) -> None:
    proposal = condition.proposal
    require_coordinator(actor, proposal.airport_id)
    begin(proposal, WAITING, "freed of a condition", seen)
    before = [standing.text for standing in proposal.standing_conditions()]
    condition.delete()
    _record(proposal, actor, before, [text for text in before if text != condition.text])


def _record(proposal: Proposal, actor: User, before: list[str], after: list[str]) -> None:
    change = {"before": {"conditions": before}, "after": {"conditions": after}}
    log_event(proposal, actor, "proposal.conditions_changed", **change)
