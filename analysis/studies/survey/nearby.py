"""The antennas that stand near a spot, as anyone on the roof would find them. docs/people.md says who is told."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

from analysis.rf.inputs import Antenna, Snapshot, Station
from analysis.studies.display.access import disclosure_at, standing_stations
from analysis.studies.display.wording import channel_name
from analysis.studies.services import airport_snapshot
from analysis.studies.survey.offsets import SPACING_RULE, Offset, offset_from
from sites.models import Airport
from sites.people.access import Viewer

WITHHELD_SENTENCE = (
    "This airport does not show where other tenants' antennas stand, but the check counts them. "
    "Ask its coordinator, or read the tags on the roof."
)


class Tag(NamedTuple):
    """What an antenna's tag says of one station on it."""

    name: str
    licensee: str
    call_sign: str
    channel: str


class NearbyAntenna(NamedTuple):
    """A standing antenna. It has no name of its own here, since no tag gives one."""

    tags: list[Tag]
    offset: Offset
    antenna: Antenna  # its position only


@dataclass(frozen=True)
class Nearby:
    """What templates/common/parts/nearby_antennas.html shows."""

    radius_ft: float
    antennas: list[NearbyAntenna]  # nearest first
    withheld: str  # why other tenants' antennas are left out; empty where they are not
    unlocated: int  # standing stations with no position, which may be as near
    spot_is_rough: bool
    rule = SPACING_RULE

    @property
    def for_map(self) -> list[dict[str, Any]]:
        """The antennas as static/js/site-map.js takes them."""
        return [
            {
                "name": one.antenna.name,
                **{name: round(getattr(one.antenna, name), 1) for name in ("east_ft", "north_ft", "height_ft")},
                "rough": one.antenna.rough,
                "spacing": one.offset.spacing,
                "stations": [tag._asdict() for tag in one.tags],
            }
            for one in self.antennas
        ]


def nearby_antennas(
    user: Viewer, airport: Airport, spot: Antenna, *, snapshot: Snapshot | None = None, transmits: bool = True
) -> Nearby | None:
    """The standing antennas within the co-location distance of a spot that this user may be told of.

    The spot needs `east_ft` and `north_ft`, or the answer is None; its height may be unknown. With a proposal's
    `snapshot`, what the proposal moves or removes is left out.
    """
    if spot.east_ft is None or spot.north_ft is None:
        return None
    snapshot = snapshot or airport_snapshot(airport)
    disclosure, radius_ft = disclosure_at(user, airport, snapshot), snapshot.criteria.colocation_ft
    names = set(standing_stations(airport.pk))
    standing = [station for station in snapshot.stations if station.name in names and not station.proposed]
    by_antenna: dict[str, list[Station]] = defaultdict(list)
    for station in standing:
        if disclosure.tells_position(station.name):
            by_antenna[station.antenna.name].append(station)
    found = []
    for stations in by_antenna.values():
        antenna = stations[0].antenna
        offset = offset_from(spot, antenna, either_transmits=transmits or any(one.transmits for one in stations))
        if offset and offset.distance_ft - antenna.doubt_ft <= radius_ft:
            tags = sorted(Tag(one.name, one.licensee, one.call_sign, channel_name(one)) for one in stations)
            found.append(NearbyAntenna(tags, offset, _position_of(antenna, tags[0].name)))
    return Nearby(
        radius_ft=radius_ft,
        antennas=sorted(found, key=lambda one: (one.offset.distance_ft, one.tags)),
        withheld="" if disclosure.is_full or airport.shows_nearby_antennas else WITHHELD_SENTENCE,
        unlocated=sum(not station.antenna.located for station in standing),
        spot_is_rough=spot.doubt_ft > 0,
    )


def _position_of(antenna: Antenna, name: str) -> Antenna:
    kept = ("east_ft", "north_ft", "height_ft", "doubt_ft", "height_doubt_ft")
    return Antenna(name=name, **{field: getattr(antenna, field) for field in kept})
