"""What a station is checked against, and a station while it is being checked."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from sites.base.geometry import Position
from sites.equipment.catalogue import Catalogue
from sites.stations.fields import ANTENNA_COLUMNS, Placement, StationData

if TYPE_CHECKING:
    from sites.stations.places import Places


class Notice(NamedTuple):
    """How a value was read, where its writer may have meant something else."""

    field: str
    message: str


class Cleaned(NamedTuple):
    """A station that passed validation."""

    station: StationData
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class AntennaSite(Placement):
    """An antenna that already stands. Rows may move or change it only if they hold all of its `stations`."""

    name: str
    stations: frozenset[str] = frozenset()
    latitude: float | None = None
    longitude: float | None = None
    east_ft: float | None = None
    north_ft: float | None = None
    height_ft: float | None = None
    ground_elevation_ft: float | None = None
    gain_dbi: float | None = None
    above_roof_ft: float | None = None
    gate: str = ""
    roof: str = ""


def antenna_sites(stations: Iterable[StationData]) -> tuple[AntennaSite, ...]:
    """The antennas of one airport's stations."""
    carried: dict[str, list[StationData]] = defaultdict(list)
    for station in stations:
        carried[station.antenna].append(station)
    return tuple(
        AntennaSite(
            name=name,
            stations=frozenset(station.name for station in group),
            **{column: getattr(group[0], column) for column in ANTENNA_COLUMNS},
        )
        for name, group in carried.items()
    )


@dataclass(frozen=True)
class StationContext:
    """What a station is checked against: the catalogue, its airport, and the antennas that stand there."""

    catalogue: Catalogue
    origin: Position | None = None  # the airport's reference point
    airport: str = ""  # when set, each station gets this code, and a row that names another airport is refused
    airport_aliases: Collection[str] = ()  # its other codes
    antennas: Collection[AntennaSite] = ()
    require_position: bool = False
    declarable: Collection[str] | None = None  # the rule ids that a declaration may name; None allows any
    # How a file writes its values:
    units: Mapping[str, str] = field(default_factory=dict)  # by column, the unit of a bare number
    decimal_mark: str | None = None
    day_first: bool | None = None
    is_table: bool = False
    places: "Places | None" = None  # the airport's roofs and gates; None for a file by itself

    @cached_property
    def antennas_by_key(self) -> dict[str, AntennaSite]:
        return {site.name.casefold(): site for site in self.antennas}


@dataclass
class Draft:
    """The values read so far, by column. A column that was left blank, or could not be read, is absent."""

    label: str = ""  # what another row's error calls this one
    values: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, list[str]] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)

    def refuse(self, column: str, message: str) -> None:
        self.errors.setdefault(column, []).append(message)

    def note(self, column: str, message: str) -> None:
        self.notices.append(Notice(column, message))

    def gave(self, *columns: str) -> bool:
        """Whether any of these was filled in, readable or not."""
        return not (self.values.keys().isdisjoint(columns) and self.errors.keys().isdisjoint(columns))
