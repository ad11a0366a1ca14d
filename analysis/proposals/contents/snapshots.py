"""The snapshot that a proposal is studied on. It never holds another proposal that is still pending."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from analysis.proposals.contents import CheckedContents
from analysis.proposals.contents.assumptions import SUGGESTED_COLUMNS
from analysis.proposals.contents.differences import can_raise_a_level, rebased
from analysis.proposals.contents.inventory import Inventory, approved_name
from analysis.proposals.models import Measurement, Reservation
from analysis.rf.inputs import Snapshot, UnusualValue
from analysis.studies.roofs import roofs_under
from analysis.studies.snapshots import engine_pair, engine_unusual
from sites.stations.fields import StationData, measured_state
from sites.stations.rows import from_row, to_row

NEW_SPOT = " (new spot)"  # ends the name of an antenna that was measured where it is to move


def baseline_snapshot(inventory: Inventory, fitted: Sequence[StationData] = ()) -> Snapshot:
    """Return the airport today, with each station that has an approved change both as it is and as approved.

    Either can be on the air when a newcomer is, so a newcomer must suit both.
    """
    return _with_approved_work(inventory, inventory.snapshot, fitted)


def _with_approved_work(inventory: Inventory, today: Snapshot, fitted: Sequence[StationData]) -> Snapshot:
    records = inventory.records | {record.name: record for record in fitted}
    coming = [form for name in inventory.reservations if (form := _as_approved(inventory, records[name]))]
    stations = {station.name: station for station in today.stations}
    stations |= {new.name: new for new in inventory.for_engine([*fitted, *coming])}
    return replace(today, stations=tuple(stations.values()))


def _as_approved(inventory: Inventory, standing: StationData) -> StationData | None:
    """Return the station with its approved work done, or None if that cannot be worse for a newcomer."""
    row = today = to_row(standing)
    for reservation in inventory.reservations[standing.name]:
        if reservation.action != Reservation.Action.ADD and can_raise_a_level(reservation.before, reservation.after):
            row = rebased(reservation.before, reservation.after, row)
    if row == today:
        return None
    return replace(on_own_antenna(inventory, from_row(row)), name=approved_name(standing.name))


def on_own_antenna(inventory: Inventory, record: StationData) -> StationData:
    """Rename the station's antenna if it is to move, since the antenna still stands in its old place."""
    return replace(record, antenna=approved_name(record.antenna)) if moves_its_antenna(inventory, record) else record


def moves_its_antenna(inventory: Inventory, record: StationData) -> bool:
    site = inventory.antennas.get(record.antenna.casefold())
    return site is not None and placement(site) != placement(record)


def placement(antenna: Any) -> list[float | None]:
    return measured_state(antenna)


def placements(inventory: Inventory, records: Iterable[StationData] = ()) -> dict[str, list[float | None]]:
    """By antenna, where it would stand with these records."""
    standing = {site.name: placement(site) for site in inventory.antennas.values()}
    return standing | {record.antenna: placement(record) for record in records}


def still_holds(measurement: Measurement, places: Mapping[str, list[float | None]]) -> bool:
    """Whether both antennas stand where they did when the figure was entered."""
    return bool(measurement.placements == [places.get(measurement.antenna), places.get(measurement.other_antenna)])


def proposal_snapshot(
    inventory: Inventory, checked: CheckedContents, measurements: Iterable[Measurement] = ()
) -> Snapshot:
    """Return the baseline with a proposal's contents applied, and those of its measurements that still hold."""
    places = cache(lambda: placements(inventory, checked.records))
    holding = [figure for figure in measurements if still_holds(figure, places())]
    # The engine takes no figure for an antenna that moves, so one measured at its new spot goes under another name.
    measured = {name for figure in holding for name in (figure.antenna, figure.other_antenna)}
    moved = {record.antenna for record in checked.records if moves_its_antenna(inventory, record)}
    names = {name: name + NEW_SPOT for name in moved & measured}
    records = [replace(record, antenna=names.get(record.antenna, record.antenna)) for record in checked.records]
    baseline = _with_approved_work(inventory, inventory.snapshot_less_unusual, checked.fitted)
    today = _without_namesakes(inventory, baseline, records)
    snapshot = _with_proposed(inventory, today, records, checked.removals)
    stations = tuple(
        replace(one, assumed=(*one.assumed, *suggested)) if (suggested := _suggested(checked, one.name)) else one
        for one in snapshot.stations
    )
    pairs = {frozenset((pair.antenna_a, pair.antenna_b)): pair for pair in snapshot.pairs}
    for figure in holding:
        a, b = (names.get(name, name) for name in (figure.antenna, figure.other_antenna))
        pairs[frozenset((a, b))] = engine_pair(a, b, figure)
    # Another radio can make a neighbour's own findings worse, where a further filter cannot.
    swapped = [inventory.records[fitting["station"]] for fitting in checked.fittings if fitting["radio"]]
    replaced = (*snapshot.replaced, *inventory.for_engine(swapped))
    roofs = roofs_under(inventory.airport, (station for station in snapshot.stations if station.proposed))
    unusual = unusual_with(inventory, records, checked.removals)
    return replace(
        snapshot, stations=stations, pairs=tuple(pairs.values()), replaced=replaced, roofs=roofs, unusual=unusual
    )


def unusual_with(
    inventory: Inventory, records: Iterable[StationData], removals: Collection[str] = ()
) -> tuple[UnusualValue, ...]:
    """Return the unusual figures once these stations are added, changed or removed, and those of approved changes."""
    airport = inventory.airport
    staying = {name: record for name, record in inventory.records.items() if name not in removals}
    to_stand = staying | {record.name: record for record in records}
    unusual = engine_unusual(to_stand.values(), airport.origin, airport.elevation_ft)
    coming = {
        name: form for name in inventory.reservations if (form := _as_approved(inventory, inventory.records[name]))
    }
    if not coming:
        return unusual
    known = {(one.station, one.field, one.value) for one in unusual}
    names = {form.name: name for name, form in coming.items()}
    later = engine_unusual((to_stand | coming).values(), airport.origin, airport.elevation_ft)
    return *unusual, *(
        one for one in later if one.station in names and (names[one.station], one.field, one.value) not in known
    )


def _suggested(checked: CheckedContents, name: str) -> list[str]:
    """What the form filled in. What an offer put there is the applicant's own, since it took the offer."""
    return [column for column in checked.assumed.get(name, ()) if column in SUGGESTED_COLUMNS]


def _with_proposed(
    inventory: Inventory, today: Snapshot, records: Sequence[StationData], removals: Collection[str]
) -> Snapshot:
    """The airport with these stations added or changed, by name, and those removed."""
    records = [replace(record, status="proposed") for record in records]
    proposed = inventory.for_engine(records)
    names = {station.name for station in proposed} | set(removals)
    antennas = {station.antenna.name: station.antenna for station in proposed}
    moved = {one.name for old in today.stations if (one := old.antenna).name in antennas and antennas[one.name] != one}
    # Moving a shared antenna changes every radio on it.
    carried = [old for old in today.stations if old.antenna.name in moved and old.name not in names]
    names |= {old.name for old in carried}
    return replace(
        today,
        stations=(
            *(old for old in today.stations if old.name not in names),
            *(replace(old, antenna=antennas[old.antenna.name], proposed=True) for old in carried),
            *proposed,
        ),
        replaced=tuple(old for old in today.stations if old.name in names),
        pairs=tuple(pair for pair in today.pairs if not moved & {pair.antenna_a, pair.antenna_b}),
    )


def _without_namesakes(inventory: Inventory, today: Snapshot, records: Sequence[StationData]) -> Snapshot:
    """A new antenna may take a retired one's name. It takes its measured figures only by standing in its place."""
    proposed = {record.antenna: placement(record) for record in records}
    if not any(antenna.name in proposed for antenna in today.retired_antennas):
        return today
    namesakes = inventory.airport.antennas.retired().filter(name__in=proposed)
    reused = {antenna.name for antenna in namesakes if placement(antenna) == proposed[antenna.name]}
    elsewhere = {antenna.name for antenna in namesakes} - reused
    return replace(
        today,
        pairs=tuple(pair for pair in today.pairs if not elsewhere & {pair.antenna_a, pair.antenna_b}),
        retired_antennas=tuple(antenna for antenna in today.retired_antennas if antenna.name not in reused),
    )
