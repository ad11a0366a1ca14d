"""Drafts and unsent revisions: the editor's working copy, which keeps whatever was typed."""

import math
from dataclasses import asdict
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.access import require_applicant, require_party, side_of
from analysis.proposals.contents import Contents, contents_today, require_within_limits
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import clean_title, typed_name
from analysis.proposals.models import Proposal, Revision, Side, WorkingCopy
from analysis.proposals.services.actions import lock_proposal
from analysis.proposals.services.submission import add_revision
from analysis.studies.display.wording import listed
from sites.base.versions import Seen, StateError
from sites.models import Airport, Licensee
from sites.people.access import Viewer


class PageSave(NamedTuple):
    """One save of a page that saves as it is typed: the page's id, and a count that rises with each change."""

    page_id: str = ""
    number: int = 0


@transaction.atomic
def start_draft(airport: Airport, licensee: Licensee, contents: Contents, *, actor: User, title: str = "") -> Proposal:
    """Create a draft. Nothing enters the audit log, or anyone's mail, until it is submitted."""
    require_applicant(actor, airport, licensee)
    title = clean_title(title)
    proposal = Proposal.objects.create(
        airport=airport,
        licensee=licensee,
        title=title or _working_title(contents),
        is_titled=bool(title),
        created_by=actor,
    )
    WorkingCopy.objects.create(proposal=proposal, side=Side.APPLICANT, typed=_typed(contents))
    return proposal


def untouched_draft(airport: Airport, licensee: Licensee, contents: Contents, *, actor: User) -> Proposal | None:
    """A draft that this user began with these very contents, and left."""
    drafts = airport.proposals.filter(state=Proposal.State.DRAFT, licensee=licensee, created_by=actor)
    copies = WorkingCopy.objects.filter(proposal__in=drafts, version=1).select_related("proposal")
    return next((copy.proposal for copy in copies if copy.typed == _typed(contents)), None)


def working_copy(proposal: Proposal, user: Viewer) -> WorkingCopy:
    """The user's side's copy. Where there is none yet, an unsaved one that holds the latest revision."""
    require_party(user, proposal)
    if proposal.state != Proposal.State.DRAFT and not proposal.is_waiting:
        raise StateError(f"This proposal is {proposal.state_label.lower()}, so it can no longer be changed.")
    if copy := saved_copy(proposal, user):
        return copy
    contents = contents_today(Inventory(proposal.airport), proposal.current_revision)
    side = side_of(user, proposal)
    return WorkingCopy(proposal=proposal, side=side, based_on=proposal.revision, typed=_typed(contents), version=0)


def saved_copy(proposal: Proposal, user: Viewer) -> WorkingCopy | None:
    side = Side.APPLICANT if proposal.state == Proposal.State.DRAFT else side_of(user, proposal)
    return proposal.working_copies.filter(side=side).first()


@transaction.atomic
def save_copy(
    proposal: Proposal, contents: Contents, *, actor: User, seen: Seen = None, page: PageSave | None = None
) -> WorkingCopy:
    """Store unvalidated contents in the actor's working copy. `seen` is the version of the copy that they saw.

    The page that saved last needs no current version. A save of its that a later one has overtaken changes nothing.
    """
    lock_proposal(proposal)
    copy = working_copy(proposal, actor)
    if copy.pk is None:
        copy.save()
    if page and page.page_id == copy.page_id:
        if page.number <= copy.page_count:
            return copy
        seen = None
    copy.claim_version(seen)
    copy.page_id, copy.page_count = page or PageSave()
    copy.typed = _typed(contents)
    copy.save()
    if proposal.state == Proposal.State.DRAFT:
        proposal.title = proposal.title if proposal.is_titled else _working_title(contents)
        proposal.save(update_fields=["title", "updated_at"])
    return copy


@transaction.atomic
def submit_copy(proposal: Proposal, *, actor: User, seen: Seen = None, ask_neighbours: bool | None = None) -> Revision:
    lock_proposal(proposal)
    copy = working_copy(proposal, actor)
    if copy.pk is None:
        raise StateError("There are no unsent changes to submit.")
    copy.claim_version(seen)
    revision = add_revision(proposal, Contents(**copy.typed), actor=actor, ask_neighbours=ask_neighbours)
    WorkingCopy.objects.filter(pk=copy.pk).delete()
    return revision


@transaction.atomic
def discard_draft(proposal: Proposal, *, actor: User) -> None:
    require_party(actor, proposal)
    lock_proposal(proposal)
    if proposal.state != Proposal.State.DRAFT:
        raise StateError("Only a draft can be discarded. What has been submitted stays on the record: withdraw it.")
    Proposal.objects.filter(pk=proposal.pk).delete()


@transaction.atomic
def discard_changes(proposal: Proposal, *, actor: User, seen: Seen = None) -> None:
    require_party(actor, proposal)
    lock_proposal(proposal)
    if proposal.state == Proposal.State.DRAFT:
        raise StateError("A draft has nothing to go back to. Discard the draft itself.")
    if copy := saved_copy(proposal, actor):
        copy.claim_version(seen)
        copy.delete()


def copy_to_draft(proposal: Proposal, *, actor: User) -> Proposal:
    """Start again from what a proposal asked for."""
    require_party(actor, proposal)
    if proposal.revision is None:
        raise StateError("This is a draft already.")
    contents = contents_today(Inventory(proposal.airport), proposal.revision)
    return start_draft(proposal.airport, proposal.licensee, contents, actor=actor)


def _working_title(contents: Contents) -> str:
    names = filter(None, map(typed_name, [*(row.get("name") for row in contents.stations), *contents.removals]))
    return listed(names)[:200] or "Untitled"


def _typed(contents: Contents) -> dict[str, Any]:
    require_within_limits(contents)
    return {name: _storable(value) for name, value in asdict(contents).items()}


def _storable(value: Any) -> Any:
    """PostgreSQL's JSON has no NUL and no NaN. Both stay as text that the checks will refuse."""
    if isinstance(value, dict):
        return {_storable(key): _storable(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_storable(inner) for inner in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value.replace("\0", "\ufffd") if isinstance(value, str) else value
