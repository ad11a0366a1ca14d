"""The snapshot of an airport in the database."""

from collections.abc import Iterable

from django.utils import timezone

from analysis.rf.inputs import AntennaPair, Criteria, RetiredAntenna, Snapshot
from analysis.studies.snapshots import engine_stations
from sites import models
from sites.equipment.catalogue import Catalogue
from sites.equipment.stored import stored_catalogue
from sites.stations.record import StationRecord
from sites.stations.saving import inventory_records


def airport_snapshot(airport: models.Airport) -> Snapshot:
    """Take `airport.lock()` first where the snapshot must match `airport.inventory_version`."""
    return snapshot_of_records(airport, inventory_records(airport), stored_catalogue())


def snapshot_of_records(airport: models.Airport, records: Iterable[StationRecord], catalogue: Catalogue) -> Snapshot:
    pairs = models.AntennaPair.objects.filter(
        antenna_a__airport=airport, antenna_a__removed_on=None, antenna_b__removed_on=None
    ).values_list("antenna_a__name", "antenna_b__name", "distance_ft", "isolation_db")
    retired = dict(airport.antennas.retired().values_list("name", "transmitters__licensee__name"))
    return Snapshot(
        airport=airport.code,
        stations=engine_stations(records, catalogue, airport.origin),
        pairs=tuple(AntennaPair(antenna_a=a, antenna_b=b, distance_ft=ft, isolation_db=db) for a, b, ft, db in pairs),
        criteria=Criteria(**airport.criteria),
        retired_antennas=tuple(RetiredAntenna(name=name, licensee=owner or "") for name, owner in retired.items()),
        taken_on=timezone.localdate(),
    )
