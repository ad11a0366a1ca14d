"""An airport's stations, as a list is compared with them."""

from collections import Counter
from dataclasses import replace

from sites.airports.models import Airport
from sites.equipment.catalogue import Catalogue
from sites.stations.fields import StationData
from sites.stations.models import AntennaPair
from sites.stations.places import Places
from sites.stations.services.inventory import station_data_by_pk
from sites.stations.validation import StationContext, antenna_sites


class Inventory:
    """The current stations by key, and what validation needs. The airport may be one that an import is to add."""

    def __init__(self, airport: Airport, catalogue: Catalogue) -> None:
        self.stations = station_data_by_pk(airport.transmitters.current()) if airport.pk else {}
        self.places = Places(airport)
        self.context = StationContext(catalogue, airport.origin, airport.code, decimal_mark=".", places=self.places)
        self.names = {name.casefold() for one in self.stations.values() for name in (one.name, one.antenna)}
        pairs = AntennaPair.objects.filter(antenna_a__airport=airport.pk or 0)
        measured = {name for ends in pairs.values_list("antenna_a__name", "antenna_b__name") for name in ends}
        radios = Counter(station.antenna for station in self.stations.values())
        self._fixed_antennas = measured | {name for name, count in radios.items() if count > 1}

    def is_fixed(self, station: StationData) -> bool:
        """Whether others depend on its antenna: a second radio, or a measurement."""
        return station.antenna in self._fixed_antennas

    def context_with_antennas(self) -> StationContext:
        """In this context, a row cannot move an antenna that carries other radios."""
        return replace(self.context, antennas=antenna_sites(self.stations.values()))
