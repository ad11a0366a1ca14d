"""The snapshot of a station table, with the bundled catalogue and no database."""

from analysis.rf.inputs import Snapshot
from analysis.studies.snapshots import engine_stations
from sites.equipment.catalogue import bundled_catalogue
from sites.tables.single import AirportTable


def snapshot_of_table(table: AirportTable) -> Snapshot:
    return Snapshot(airport=table.airport, stations=engine_stations(table.records, bundled_catalogue(), table.origin))
