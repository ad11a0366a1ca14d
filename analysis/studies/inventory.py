"""Snapshots of an airport in the database, as it stands or as a proposal would leave it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from django.utils import timezone

from analysis.rf.inputs import AntennaPair, Criteria, RetiredAntenna, Snapshot
from analysis.studies.snapshots import engine_stations
from sites import models
from sites.equipment.stored import stored_catalogue
from sites.stations.record import StationRecord
from sites.stations.saving import inventory_records


def airport_snapshot(airport: models.Airport) -> Snapshot:
    """Take `airport.lock()` first where the snapshot must match `airport.inventory_version`."""
    pairs = models.AntennaPair.objects.filter(
        antenna_a__airport=airport, antenna_a__removed_on=None, antenna_b__removed_on=None
    ).values_list("antenna_a__name", "antenna_b__name", "distance_ft", "isolation_db")
    retired = dict(airport.antennas.retired().values_list("name", "transmitters__licensee__name"))
    return Snapshot(
        airport=airport.code,
        stations=engine_stations(inventory_records(airport), stored_catalogue(), airport.origin),
        pairs=tuple(AntennaPair(antenna_a=a, antenna_b=b, distance_ft=ft, isolation_db=db) for a, b, ft, db in pairs),
        criteria=Criteria(**airport.criteria),
        retired_antennas=tuple(RetiredAntenna(name=name, licensee=owner or "") for name, owner in retired.items()),
        taken_on=timezone.localdate(),
    )


def proposal_snapshot(
    airport: models.Airport,
    records: Sequence[StationRecord],
    removals: Collection[str] = (),
    today: Snapshot | None = None,
) -> Snapshot:
    """The airport with these stations added or changed, by name, and those removed."""
    today = today or airport_snapshot(airport)
    records = [replace(record, status="proposed") for record in records]
    proposed = engine_stations(records, stored_catalogue(), airport.origin)
    names = {station.name for station in proposed} | set(removals)
    antennas = {station.antenna.name: station.antenna for station in proposed}
    moved = {old.antenna.name for old in today.stations if antennas.get(old.antenna.name, old.antenna) != old.antenna}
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
