"""Submitting a proposal, and revising it."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.proposals.acting import begin, log_event, may_apply, require_party
from analysis.proposals.checking import check_contents
from analysis.proposals.contents import Checked, Contents
from analysis.proposals.differences import MANAGED_COLUMNS
from analysis.proposals.ground import Ground
from analysis.proposals.mail import tell_parties
from analysis.proposals.models import Proposal, Revision
from analysis.proposals.models.proposal import WAITING
from analysis.proposals.studying import queue_for
from analysis.proposals.texts import fitting_words
from sites.base.values import parse_text
from sites.errors import FieldErrors, InputError
from sites.models import Airport, Licensee
from sites.people.access import access_of, require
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
    begin(proposal, (Proposal.State.DRAFT, *WAITING), "revised", seen)
    return _revise(proposal, contents, actor)


def require_applicant(actor: User, airport: Airport, licensee: Licensee) -> None:
    require(may_apply(actor, airport.pk, licensee.pk), f"You may not apply for {licensee} at {airport}.")


def clean_title(title: str) -> str:
    try:
        return parse_text(title, 200)
    except InputError as error:
        raise FieldErrors({"title": str(error)}) from None


def shareable_antennas(actor: User | None, airport: Airport, revision: Revision | None) -> Collection[str] | None:
    """A coordinator may use any antenna. An applicant may keep one that the proposal has been given."""
    if actor is None or access_of(actor).coordinates(airport.pk):
        return None
    return revision.shared_antennas if revision else ()


def _revise(proposal: Proposal, contents: Contents, actor: User | None) -> Revision:
    ground, previous = Ground(proposal.airport), proposal.revision
    shareable = shareable_antennas(actor, proposal.airport, previous)
    checked = check_contents(ground, proposal.licensee, contents, shareable=shareable)
    state_before = proposal.state
    if not proposal.is_titled:
        proposal.title = checked.title
    proposal.state, proposal.last_word = Proposal.State.SUBMITTED, ""
    proposal.submitted_at = proposal.submitted_at or timezone.now()
    proposal.save()
    proposal.revision = revision = _store(proposal, ground, checked, actor)
    proposal.save()
    if previous is None:
        proposal.working_copies.all().delete()
    queue_for(proposal, ground, checked, actor)
    log_event(
        proposal,
        actor,
        "proposal.revised" if previous else "proposal.submitted",
        before={"state": state_before, **_asked(previous)} if previous else None,
        after={"state": proposal.state, **_asked(revision)},
        reason=revision.note,
    )
    tell_parties(proposal, actor, f"Revision {revision.number} submitted" if previous else "Submitted", revision.note)
    return revision


def _store(proposal: Proposal, ground: Ground, checked: Checked, actor: User | None) -> Revision:
    return Revision.objects.create(
        proposal=proposal,
        number=proposal.revision.number + 1 if proposal.revision else 1,
        stations=[to_row(record) for record in checked.records],
        removals=checked.removals,
        fittings=checked.fittings,
        before=checked.before,
        shared_antennas=sorted({r.antenna for r in checked.records if r.antenna.casefold() in ground.antennas}),
        notices=[notice._asdict() for notice in checked.notices],
        note=checked.note,
        created_by=actor,
        **checked.leeway,
    )


def _asked(revision: Revision) -> dict[str, object]:
    """Flat, so that the record can show just what differs between two revisions."""
    cells = {
        f"{row['name']}: {column}": cell
        for row in revision.stations
        for column, cell in to_cells(from_row(row)).items()
        if cell and column not in ("name", *MANAGED_COLUMNS)
    }
    removals = {f"{name}: remove": "yes" for name in revision.removals}
    fittings = {f"{fitting['station']}: fit": fitting_words(fitting) for fitting in revision.fittings}
    return {"revision": revision.number, **cells, **removals, **fittings}
