"""Submitting a proposal, and revising it."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.proposals.access import require_applicant, require_party
from analysis.proposals.contents import CheckedContents, Contents
from analysis.proposals.contents.differences import MANAGED_COLUMNS
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import check_contents, clean_title, shareable_antennas
from analysis.proposals.models import WAITING, Proposal, Revision
from analysis.proposals.services.actions import lock_for_change, log_event
from analysis.proposals.services.correspondence import tell_parties
from analysis.proposals.services.studies import queue_proposal_study
from analysis.proposals.wording import fitting_words
from analysis.studies.models import Study
from sites.models import Airport, Licensee
from sites.stations.rows import from_row, to_cells, to_row


@transaction.atomic
def submit_proposal(
    airport: Airport, licensee: Licensee, contents: Contents, *, actor: User | None, title: str = ""
) -> Proposal:
    """Make a proposal and queue its study. With no actor, it is the product's own doing."""
    if actor:
        require_applicant(actor, airport, licensee)
    airport.lock()
    title = clean_title(title)
    proposal = Proposal(airport=airport, licensee=licensee, title=title, is_titled=bool(title), created_by=actor)
    _revise(proposal, contents, actor)
    return proposal


@transaction.atomic
def add_revision(proposal: Proposal, contents: Contents, *, actor: User, seen: int | None = None) -> Revision:
    """Submit a draft, or replace what a waiting proposal asks for."""
    require_party(actor, proposal)
    lock_for_change(proposal, (Proposal.State.DRAFT, *WAITING), to_be="revised", seen=seen)
    return _revise(proposal, contents, actor)


def _revise(proposal: Proposal, contents: Contents, actor: User | None) -> Revision:
    inventory, previous = Inventory(proposal.airport), proposal.revision
    shareable = shareable_antennas(actor, proposal.airport, previous)
    checked = check_contents(inventory, proposal.licensee, contents, shareable=shareable)
    state_before = proposal.state
    if not proposal.is_titled:
        proposal.title = checked.title
    proposal.state, proposal.last_word = Proposal.State.SUBMITTED, ""
    proposal.submitted_at = proposal.submitted_at or timezone.now()
    proposal.save()
    proposal.revision = revision = _store(proposal, inventory, checked, actor)
    proposal.save()
    if previous is None:
        proposal.working_copies.all().delete()
    queue_proposal_study(proposal, inventory, checked, actor, Study.Lane.INTERACTIVE)
    log_event(
        proposal,
        actor,
        "proposal.revised" if previous else "proposal.submitted",
        before={"state": state_before, **_asked(previous)} if previous else None,
        after={"state": proposal.state, **_asked(revision), **({} if previous else _attached(proposal))},
        reason=revision.note,
    )
    tell_parties(proposal, actor, f"Revision {revision.number} submitted" if previous else "Submitted", revision.note)
    return revision


def _store(proposal: Proposal, inventory: Inventory, checked: CheckedContents, actor: User | None) -> Revision:
    return Revision.objects.create(
        proposal=proposal,
        number=proposal.revision.number + 1 if proposal.revision else 1,
        stations=[to_row(record) for record in checked.records],
        removals=checked.removals,
        fittings=checked.fittings,
        before=checked.before,
        assumed=checked.assumed,
        shared_antennas=sorted({r.antenna for r in checked.records if r.antenna.casefold() in inventory.antennas}),
        notices=[notice._asdict() for notice in checked.notices],
        note=checked.note,
        created_by=actor,
        **checked.leeway,
    )


def _attached(proposal: Proposal) -> dict[str, object]:
    """Name a draft's files for the audit log, which has held nothing of the draft until now."""
    names = list(proposal.attachments.order_by("pk").values_list("name", flat=True))
    return {"attachments": names} if names else {}


def _asked(revision: Revision) -> dict[str, object]:
    """Flatten a revision for the audit log, so that it can show just what differs between two."""
    cells = {
        f"{row['name']}: {column}": cell
        for row in revision.stations
        for column, cell in to_cells(from_row(row)).items()
        if cell and column not in ("name", *MANAGED_COLUMNS)
    }
    removals = {f"{name}: remove": "yes" for name in revision.removals}
    fittings = {f"{fitting['station']}: fit": fitting_words(fitting) for fitting in revision.fittings}
    cells |= {f"{name}: filled in by AFC": ", ".join(columns) for name, columns in revision.assumed.items()}
    return {"revision": revision.number, **cells, **removals, **fittings}
