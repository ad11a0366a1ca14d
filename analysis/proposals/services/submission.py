"""Submitting a proposal, and revising it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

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
from sites.base.versions import Seen
from sites.models import Airport, Licensee
from sites.stations.rows import from_row, to_cells, to_row


@transaction.atomic
def submit_proposal(
    airport: Airport,
    licensee: Licensee,
    contents: Contents,
    *,
    actor: User | None,
    title: str = "",
    ask_neighbours: bool | None = None,
) -> Proposal:
    """Make a proposal and queue its study. With no actor, it is the product's own doing."""
    if actor:
        require_applicant(actor, airport, licensee)
    airport.lock()
    title = clean_title(title)
    proposal = Proposal(airport=airport, licensee=licensee, title=title, is_titled=bool(title), created_by=actor)
    _revise(proposal, contents, actor, ask_neighbours, {})
    return proposal


@transaction.atomic
def add_revision(
    proposal: Proposal,
    contents: Contents,
    *,
    actor: User,
    seen: Seen = None,
    ask_neighbours: bool | None = None,
    payers: Mapping[str, Sequence[str]] | None = None,
) -> Revision:
    """Submit a draft, or replace what a waiting proposal asks for.

    `ask_neighbours` says that it is ready for them; None leaves that to the airport's `strict_concurrence`.
    `payers` gives, by station, the licensees that a plan names as paying for its cure.
    """
    require_party(actor, proposal)
    lock_for_change(proposal, (Proposal.State.DRAFT, *WAITING), to_be="revised", seen=seen)
    return _revise(proposal, contents, actor, ask_neighbours, payers or {})


def _revise(
    proposal: Proposal,
    contents: Contents,
    actor: User | None,
    ask_neighbours: bool | None,
    payers: Mapping[str, Sequence[str]],
) -> Revision:
    inventory, previous = Inventory(proposal.airport), proposal.revision
    shareable = shareable_antennas(actor, proposal.airport, previous)
    checked = check_contents(inventory, proposal.licensee, contents, shareable=shareable)
    state_before, was_draft = proposal.state, proposal.pk is not None and previous is None
    if not proposal.is_titled:
        proposal.title = checked.title
    proposal.state, proposal.last_word = Proposal.State.SUBMITTED, ""
    proposal.asks_neighbours = not proposal.airport.strict_concurrence if ask_neighbours is None else ask_neighbours
    proposal.submitted_at = proposal.submitted_at or timezone.now()
    proposal.save()
    proposal.revision = revision = _store(proposal, inventory, checked, actor, payers)  # saved with its study
    if was_draft:
        proposal.working_copies.all().delete()
    queue_proposal_study(proposal, inventory, checked, actor, Study.Lane.INTERACTIVE)
    log_event(
        proposal,
        actor,
        "proposal.revised" if previous else "proposal.submitted",
        before={"state": state_before, **_asked(previous)} if previous else None,
        after={"state": proposal.state, **_asked(revision), **(_attached(proposal) if was_draft else {})},
        reason=revision.note,
    )
    tell_parties(proposal, actor, f"Revision {revision.number} submitted" if previous else "Submitted", revision.note)
    return revision


def _store(
    proposal: Proposal,
    inventory: Inventory,
    checked: CheckedContents,
    actor: User | None,
    payers: Mapping[str, Sequence[str]],
) -> Revision:
    return Revision.objects.create(
        proposal=proposal,
        number=proposal.revision.number + 1 if proposal.revision else 1,
        stations=[to_row(record) for record in checked.records],
        removals=checked.removals,
        fittings=checked.fittings,
        cost_sharers=_cost_sharers(proposal, checked, payers),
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


def _cost_sharers(
    proposal: Proposal, checked: CheckedContents, payers: Mapping[str, Sequence[str]]
) -> dict[str, list[int]]:
    """Those whom a plan names go on sharing a station's cure for as long as its filters and radio stay as planned."""
    sharers: dict[str, list[int]] = {}
    if previous := proposal.revision:
        then, now = _cures(previous.stations, previous.fittings), _cures(map(to_row, checked.records), checked.fittings)
        sharers = {name: ids for name, ids in previous.cost_sharers.items() if then.get(name) == now.get(name)}
    for station, names in payers.items():
        others = Licensee.objects.filter(name__in=names).exclude(pk=proposal.licensee_id)
        if ids := list(others.values_list("pk", flat=True)):
            sharers[station] = list(dict.fromkeys([*sharers.get(station, ()), *ids]))
    return sharers


def _cures(rows: Iterable[Mapping[str, Any]], fittings: Iterable[Mapping[str, Any]]) -> dict[str, tuple[str, str]]:
    named = (*((row["name"], row) for row in rows), *((fitting["station"], fitting) for fitting in fittings))
    return {name: (parts["filters"], parts["radio"]) for name, parts in named}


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
