"""What stands at an airport, read once for all the checks on a proposal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from analysis.proposals.models import Proposal, Reservation
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.rules import DECLARED_RULES
from analysis.studies.services import snapshot_less_unusual
from analysis.studies.snapshots import engine_stations, engine_unusual
from sites.base.memory import ROW_BYTES, Identities, kept
from sites.equipment.catalogue import Catalogue
from sites.equipment.models import stored_catalogue
from sites.models import Airport, Transmitter
from sites.stations.fields import StationData
from sites.stations.models import TransmitterQuerySet
from sites.stations.places import Places
from sites.stations.services.inventory import station_data_by_pk
from sites.stations.validation import AntennaSite, StationContext, antenna_sites

# Marks a station or antenna as approved, while the one that it replaces is still in use.
AS_APPROVED = " (as approved)"


def approved_name(name: str) -> str:
    return name[: 100 - len(AS_APPROVED)] + AS_APPROVED


def real_name(name: str) -> str:
    return name.removesuffix(AS_APPROVED)


@dataclass(frozen=True)
class Inventory:
    """An airport's stations, antennas and reservations, each read on first use."""

    airport: Airport
    without: Proposal | None = None  # an approved one, whose reservations are left out

    @cached_property
    def catalogue(self) -> Catalogue:
        return stored_catalogue()

    @cached_property
    def places(self) -> Places:
        return Places(self.airport)

    def _current(self) -> TransmitterQuerySet:
        stations = self.airport.transmitters.current()
        if self.without:
            added = self.without.reservations.filter(action=Reservation.Action.ADD)
            stations = stations.exclude(pk__in=added.values("station"))
        return stations.order_by("name")

    @cached_property
    def stations(self) -> dict[str, Transmitter]:
        """Slow to build at a hub, so only for what `records` cannot tell."""
        return {station.name: station for station in self._current().whole()}

    @cached_property
    def _records_by_pk(self) -> dict[int, StationData]:
        return station_data_by_pk(self._current())

    @cached_property
    def records(self) -> dict[str, StationData]:
        return {record.name: record for record in self._records_by_pk.values()}

    @cached_property
    def snapshot_less_unusual(self) -> Snapshot:
        return snapshot_less_unusual(self.airport, self.records.values(), self.catalogue)

    @cached_property
    def snapshot(self) -> Snapshot:
        unusual = engine_unusual(self.records.values(), self.airport.origin, self.airport.elevation_ft)
        return replace(self.snapshot_less_unusual, unusual=unusual)

    def for_engine(self, records: Sequence[StationData]) -> Sequence[Station]:
        return engine_stations(records, self.catalogue, self.airport.origin, self.places)

    @cached_property
    def _names(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.records}

    def find(self, typed_name: str) -> StationData | None:
        return self.records.get(self._names.get(typed_name.casefold(), ""))

    @cached_property
    def reservations(self) -> dict[str, list[Reservation]]:
        """By station name, the approved work that has yet to be inspected."""
        names = {pk: record.name for pk, record in self._records_by_pk.items()}
        reservations: dict[str, list[Reservation]] = {}
        for reservation in Reservation.objects.awaiting_inspection(self.airport):
            if reservation.station_id in names and not (self.without and reservation.proposal_id == self.without.pk):
                reservations.setdefault(names[reservation.station_id], []).append(reservation)
        return reservations

    @cached_property
    def antennas(self) -> dict[str, AntennaSite]:
        """The antennas that carry a radio, by case-folded name."""
        records = list(self.records.values())
        key = antenna_sites, Identities(records)
        sites = kept(key, lambda: antenna_sites(records), lambda its: ROW_BYTES * len(its))
        return {site.name.casefold(): site for site in sites}

    def has_radio_on(self, antenna: str, licensee: str) -> bool:
        return any(self.records[name].licensee == licensee for name in self.antennas[antenna.casefold()].stations)

    @cached_property
    def context(self) -> StationContext:
        return StationContext(
            self.catalogue,
            origin=self.airport.origin,
            airport=self.airport.code,
            airport_aliases=(self.airport.iata, self.airport.faa),
            antennas=tuple(self.antennas.values()),
            require_position=True,
            places=self.places,
            declarable=[rule.id for rule in DECLARED_RULES],
        )

    @cached_property
    def standing_context(self) -> StationContext:
        """The validation context for a station that stands already, which may be unlocated."""
        return replace(self.context, require_position=False, declarable=None)
