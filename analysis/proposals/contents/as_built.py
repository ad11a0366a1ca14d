"""Approved work as it was really built: its rows, how they differ from the approval, and their snapshot."""

from dataclasses import replace
from typing import Any

from analysis.proposals.contents import CheckedContents, Contents
from analysis.proposals.contents.differences import Difference, Row, added_filters, differences, rebased
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import placement, placements, proposal_snapshot
from analysis.proposals.contents.validation import check_contents
from analysis.proposals.models import Proposal, Reservation
from analysis.proposals.wording import fitting_words
from analysis.rf.inputs import Snapshot
from sites.stations.fields import HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS
from sites.stations.rows import format_filters, parse_filters, to_row

Action = Reservation.Action
SPOT_COLUMNS = (*PLACE_COLUMNS, *POSITION_COLUMNS, *HEIGHT_COLUMNS)
EQUIPMENT_COLUMNS = (
    *("power_w", "radio", "radio_model", "cable", "cable_length_ft", "outdoor_cable_ft", "grounding_kit"),
    *("gain_dbi", "filters"),
)
FITTING_COLUMNS = ("radio", "filters")


def columns_to_state(reservation: Reservation) -> tuple[str, ...]:
    """What may be built otherwise. Another channel or purpose is another proposal."""
    if reservation.action == Action.REMOVE:
        return ()
    return FITTING_COLUMNS if reservation.action == Action.FIT else (*SPOT_COLUMNS, *EQUIPMENT_COLUMNS)


def built_row(reservation: Reservation) -> dict[str, Any]:
    """Return the approved row, with what was built otherwise."""
    before, built = reservation.before, reservation.built
    if reservation.action != Action.FIT or not built:
        return {**reservation.after, **built}
    filters = format_filters([*parse_filters(before["filters"]), *parse_filters(built["filters"])])
    radio = {"radio": built["radio"], "im_attenuation_db": None} if built["radio"] else {}
    return {**before, "filters": filters, **radio}


def built_row_today(reservation: Reservation, today: Row) -> dict[str, Any]:
    """Return the inventory's row with the work done. It is what is studied as built, and what an inspection stores."""
    if reservation.action == Action.FIT:
        return rebased(reservation.before, built_row(reservation), today)
    return {**rebased(reservation.before, reservation.after, today), **reservation.built}


def fitting_between(before: Row, after: Row) -> dict[str, str]:
    """Return the added filters, and the radio if it is new. One of the same type resets the IM attenuation."""
    is_new = any(after[column] != before[column] for column in ("radio", "im_attenuation_db"))
    return {"filters": format_filters(added_filters(before, after)), "radio": after["radio"] if is_new else ""}


def built_fitting(reservation: Reservation) -> dict[str, str]:
    """Return the work on another tenant's station: as stated, or else as approved."""
    return reservation.built or fitting_between(reservation.before, reservation.after)


def built_differences(reservation: Reservation) -> list[Difference]:
    """List how the work differs from the approval. Of a neighbour's station it tells only the work."""
    if not reservation.built:
        return []
    if reservation.action != Action.FIT:
        return differences(reservation.after, built_row(reservation))
    approved = fitting_between(reservation.before, reservation.after)
    return [Difference("fitting", "Fitted with", fitting_words(approved), fitting_words(reservation.built))]


def open_work(proposal: Proposal, inventory: Inventory) -> dict[str, Reservation]:
    """By its station's name, each piece of the proposal's work whose station is still current."""
    names = {station.pk: name for name, station in inventory.stations.items()}
    return {names[one.station_id]: one for one in proposal.reservations.all() if one.station_id in names}


def built_contents(proposal: Proposal, inventory: Inventory) -> Contents:
    """Return what the proposal would have asked for, had it asked for what was built."""
    stations, removals, fittings, before = [], [], [], {}
    for name, reservation in open_work(proposal, inventory).items():
        today = to_row(inventory.records[name])
        row = built_row_today(reservation, today)
        if reservation.action == Action.REMOVE:
            removals.append(name)
        elif reservation.action != Action.FIT:
            stations.append(row)
        elif any((fitting := fitting_between(today, row)).values()):
            fittings.append({"station": name, **fitting})
        if reservation.action == Action.CHANGE:
            before[name] = today
    return Contents(stations=stations, removals=removals, fittings=fittings, before=before)


def check_built(proposal: Proposal, contents: Contents) -> CheckedContents:
    """Validate built work like any proposal, against the airport less this proposal's own reservations."""
    return check_contents(Inventory(proposal.airport, without=proposal), proposal.licensee, contents, is_trial=True)


def built_snapshot(proposal: Proposal) -> Snapshot:
    """Return the snapshot of the work as built. Work that no longer fits the inventory raises FieldErrors."""
    whole, rest = Inventory(proposal.airport), Inventory(proposal.airport, without=proposal)
    checked = check_built(proposal, built_contents(proposal, whole))
    # A reserved antenna is in the inventory with its measured figures, which hold only at the reserved spot.
    built = placements(rest, checked.records)
    moved = {site.name for site in whole.antennas.values() if built.get(site.name) != placement(site)}
    moved -= {site.name for site in rest.antennas.values()}
    void = [pair for pair in rest.snapshot.pairs if moved & {pair.antenna_a, pair.antenna_b}]
    snapshot = proposal_snapshot(rest, checked, proposal.measurements.filter(in_inventory=False))
    return replace(snapshot, pairs=tuple(pair for pair in snapshot.pairs if pair not in void))
