"""Tells the inventory which stations, antennas and equipment open proposals name. See sites.airports.workflow."""

from collections.abc import Iterator

from analysis.proposals.models import WAITING, Proposal
from sites.airports.workflow import WaitingProposal
from sites.base.values import parse_frequency
from sites.stations.rows import parse_filters


def waiting_proposals(airport_id: int | None) -> Iterator[WaitingProposal]:
    proposals = Proposal.objects.filter(state__in=[*WAITING, Proposal.State.APPROVED]).exclude(revision=None)
    if airport_id is not None:
        proposals = proposals.filter(airport=airport_id)
    for proposal in proposals.select_related("revision").prefetch_related("reservations"):
        revision = proposal.current_revision
        rows, fittings = revision.stations, revision.fittings
        names = [*(row["name"] for row in rows), *revision.removals, *(fitting["station"] for fitting in fittings)]
        equipped = [*rows, *fittings, *(row for one in proposal.reservations.all() for row in (one.after, one.built))]
        filters = {choice.name for row in equipped for choice in parse_filters(row.get("filters"))}
        others = {row[part] for row in equipped for part in ("radio", "cable") if row.get(part)}
        yield WaitingProposal(
            proposal.airport_id,
            proposal.licensee_id,
            proposal.title,
            stations=frozenset(name.casefold() for name in names),
            antennas=frozenset((row.get("antenna") or row["name"]).casefold() for row in rows),
            equipment=frozenset(filters | others),
            radio_models=frozenset(row.get("radio_model") or "" for row in rows),
            default_radio_carriers_hz=frozenset(
                parse_frequency(row["frequency_mhz"]).channel.carrier_hz for row in rows if not row.get("radio")
            ),
        )
