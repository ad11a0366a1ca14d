"""Queues the search for an offer, and puts an offer into the draft that it was made for."""

from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User

from analysis.planning.models import OfferSearch
from analysis.planning.services import Raw, clean_row, require_room
from analysis.proposals.assessment.trials import ANY_CHANNEL
from analysis.proposals.contents import CheckedContents, Contents
from analysis.proposals.models import Proposal
from sites.base.jobs.queue import enqueue
from sites.base.values import is_blank
from sites.models import Airport
from sites.stations.rows import to_row


def ask_for_offer(airport: Airport, station: Raw, *, actor: User, proposal: Proposal | None = None) -> OfferSearch:
    """Queue a search for one row. A frequency that it gives is kept. FieldErrors are under "station."."""
    keeps = not is_blank(station.get("frequency_mhz"))
    row = clean_row(airport, station if keeps else {**station, "frequency_mhz": ANY_CHANNEL}, actor, proposal)
    search = OfferSearch.objects.create(
        airport=airport, proposal=proposal, requested_by=actor, station=row, keep_frequency=keeps
    )
    enqueue(search)
    return search


def current_search(
    proposal: Proposal, checked: CheckedContents, *, keep_frequency: bool, actor: User
) -> OfferSearch | None:
    """The user's search for the first station of these contents, unless they or the airport have changed since."""
    own = OfferSearch._base_manager.filter(proposal=proposal, requested_by=actor, keep_frequency=keep_frequency)
    draft, latest = _stored(checked), own.select_related("airport").order_by("-pk")
    return next((search for search in latest if search.draft == draft and not search.is_stale), None)


def queue_draft_search(
    proposal: Proposal, checked: CheckedContents, *, keep_frequency: bool, actor: User
) -> OfferSearch:
    """Queue a search for the first station of these contents, with the rest of them in place."""
    require_room(actor)
    search = OfferSearch.objects.create(
        airport=proposal.airport,
        proposal=proposal,
        requested_by=actor,
        station=to_row(checked.records[0]),
        keep_frequency=keep_frequency,
        draft=_stored(checked),
    )
    enqueue(search)
    return search


def _stored(checked: CheckedContents) -> dict[str, Any]:
    rows = [to_row(record) for record in checked.records]
    return asdict(Contents(stations=rows, removals=checked.removals, fittings=checked.fittings))
