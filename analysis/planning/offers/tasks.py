"""Runs the search for an offer in a worker."""

from dataclasses import replace
from typing import Any

from analysis.channels.access import Sight
from analysis.channels.users import with_other_airports
from analysis.planning.models import OfferSearch
from analysis.planning.tasks import Outcome, inputs_of, store, use_to_json
from analysis.proposals.contents import Contents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import proposal_snapshot
from analysis.proposals.contents.validation import check_contents
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.planning.margins import as_sole_proposal
from analysis.rf.remedies.offers import Offer, best_channel_and_spot
from analysis.rf.rules import fails_a_must
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.remedies import disclosed_plan, payment_sentence, steps_of
from analysis.studies.display.wording import verdict_sentence
from analysis.studies.roofs import roofs_under
from analysis.studies.services import as_input_error
from analysis.studies.snapshots import parts_of
from sites.base.geometry import compass_direction, to_position
from sites.base.jobs.runner import Progress
from sites.base.values import format_channel
from sites.equipment.models import stored_catalogue
from sites.stations.fields import FilterChoice
from sites.stations.rows import format_filters

__all__ = ["compute", "store"]


def compute(search: OfferSearch, progress: Progress) -> Outcome:
    version, snapshot, station = _inputs_of(search)
    snapshot, parts = replace(snapshot, roofs=roofs_under(search.airport, [station])), parts_of(stored_catalogue())
    with as_input_error():
        offers = best_channel_and_spot(
            snapshot, station, parts, keep_frequency=search.keep_frequency, progress=progress
        )
    found = [_offer_to_json(search, snapshot, station, offer) for offer in offers]
    return version, {"offers": found, "engine_version": ENGINE_VERSION}


def _inputs_of(search: OfferSearch) -> tuple[int, Snapshot, Station]:
    if search.draft is None or search.proposal is None:
        return inputs_of(search)
    version, inventory = search.airport.inventory_version, Inventory(search.airport)
    checked = check_contents(inventory, search.proposal.licensee, Contents(**search.draft), is_trial=True)
    snapshot = proposal_snapshot(inventory, checked, search.proposal.measurements.all())
    station = next(one for one in snapshot.stations if one.name == search.station["name"])
    return version, with_other_airports(search.airport, snapshot, [station]), station


def _offer_to_json(search: OfferSearch, snapshot: Snapshot, asked: Station, offer: Offer) -> dict[str, Any]:
    station, antenna = offer.station, offer.station.antenna
    east_ft, north_ft = antenna.east_ft or 0.0, antenna.north_ft or 0.0
    shift_ft = east_ft - (asked.antenna.east_ft or 0.0), north_ft - (asked.antenna.north_ft or 0.0)
    return {
        "frequency_mhz": format_channel((station.frequency_hz, station.spacing_hz)),
        **use_to_json(offer.channel, Sight(search.requested_by)),
        "restriction": offer.channel.barred,
        "east_ft": round(east_ft, 1),
        "north_ft": round(north_ft, 1),
        "height_ft": antenna.height_ft,
        "roof": offer.roof,
        "moved": offer.moved,
        "distance_ft": offer.distance_ft,
        "direction": compass_direction(*shift_ft) if round(offer.distance_ft) else "",
        "steps": list(offer.steps),
        "passes": offer.passes,
        "in_doubt": offer.in_doubt,
        "needs_exception": offer.study.has_open_gap or fails_a_must(offer.study.checks),
        "spare_db": offer.spare_db,
        "study_summary": verdict_sentence(as_sole_proposal(snapshot, station), offer.study),
        "further": _further(search, snapshot, offer),
        "changes": _changes(search, offer),
    }


def _changes(search: OfferSearch, offer: Offer) -> dict[str, Any]:
    """The columns that make the row that was asked about into the offer."""
    row, station, antenna = search.station, offer.station, offer.station.antenna
    changes: dict[str, Any] = {}
    if not search.keep_frequency:
        changes |= {"frequency_mhz": format_channel((station.frequency_hz, station.spacing_hz))}
        changes |= {"rx_frequency_mhz": None} if row["rx_frequency_mhz"] else {}
    if offer.filters:
        changes["filters"] = format_filters(FilterChoice(one.filter.name, one.notch_hz) for one in station.filters)
    if offer.moved:
        latitude, longitude = to_position(search.airport.origin, antenna.east_ft or 0.0, antenna.north_ft or 0.0)
        changes |= {"latitude": round(latitude, 8), "longitude": round(longitude, 8), "east_ft": None, "north_ft": None}
        # There is no mast where the roof's own height is not on file, or where the stated height is kept.
        if offer.roof and antenna.mast_ft not in (None, row["above_roof_ft"]):
            changes |= {"above_roof_ft": antenna.mast_ft, "height_ft": None}
    return changes


def _further(search: OfferSearch, snapshot: Snapshot, offer: Offer) -> str:
    """What else it would take, in the words that the applicant would read under "What fixes it"."""
    if offer.passes:
        return ""
    if offer.further is None or not offer.further.clears:
        other = "another channel, gate or roof" if search.keep_frequency else "another gate or roof"
        return f"No filter was found that ends every conflict. Try {other}."
    # A row may name any licensee, so nothing but its own station is told in full.
    closed = disclosed_plan(offer.further, Disclosure(as_sole_proposal(snapshot, offer.station), ()))
    both = zip(offer.further.measures, closed.measures, strict=True)
    told = tuple(whole if whole.station == offer.station.name else short for whole, short in both)
    steps = steps_of(replace(closed, measures=told))
    work = " ".join(f"{step.text} {payment_sentence(step)}" for step in steps)
    return f"It would pass with this work as well. {work}"
