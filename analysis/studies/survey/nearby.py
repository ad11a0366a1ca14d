"""The antennas that stand near a spot, as anyone on the roof would find them. docs/people.md says who is told."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from analysis.rf.inputs import Antenna, Snapshot, Station
from analysis.rf.rules.site import ACROSS_FT, STACKED_FT, too_near
from analysis.studies.display.access import disclosure_at, standing_stations
from analysis.studies.display.wording import channel_name
from analysis.studies.services import airport_snapshot
from sites.base.geometry import compass_direction
from sites.models import Airport
from sites.people.access import Viewer

Spacing = Literal["enough", "too_near", "may_be_too_near", "same_antenna"]
SPACING_LABELS: dict[Spacing, str] = {
    "enough": "",
    "too_near": "Too near",
    "may_be_too_near": "May be too near",
    "same_antenna": "Same antenna",
}
SPACING_RULE = f"Keep {ACROSS_FT:g} ft across, or {STACKED_FT:g} ft up or down, from every other antenna."
WITHHELD_SENTENCE = (
    "This airport does not show where other tenants' antennas stand, but the check counts them. "
    "Ask its coordinator, or read the tags on the roof."
)


class Offset(NamedTuple):
    """Where an antenna stands, seen from a spot."""

    distance_ft: float  # in a straight line; across, from a spot with no height
    horizontal_ft: float
    above_ft: float | None  # negative below; None from a spot with no height
    direction: str  # like "north-east"; empty straight above or below
    rough: bool  # either position is, so the figures are estimates
    spacing: Spacing

    @property
    def spacing_label(self) -> str:
        return SPACING_LABELS[self.spacing]

    @property
    def height_words(self) -> str:
        if self.above_ft is None:
            return ""
        feet = round(self.above_ft)
        return f"{abs(feet):,} ft {'higher' if feet > 0 else 'lower'}" if feet else "level"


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
    """What templates/parts/nearby_antennas.html shows."""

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


def offset_from(spot: Antenna, other: Antenna, *, either_transmits: bool = True) -> Offset | None:
    """Where `other` stands from the spot, or None if either has no position. Two that only listen need no spacing."""
    if spot.name == other.name and other.located:
        return Offset(0.0, 0.0, 0.0, "", False, "same_antenna")
    if spot.east_ft is None or spot.north_ft is None:
        return None
    if other.east_ft is None or other.north_ft is None or other.height_ft is None:
        return None
    east_ft, north_ft = other.east_ft - spot.east_ft, other.north_ft - spot.north_ft
    across_ft, above_ft = math.hypot(east_ft, north_ft), None
    if spot.height_ft is not None:
        above_ft = other.height_ft - spot.height_ft
        if spot.ground_elevation_ft is not None and other.ground_elevation_ft is not None:
            above_ft += other.ground_elevation_ft - spot.ground_elevation_ft
    doubt_ft, height_doubt_ft = spot.doubt_ft + other.doubt_ft, spot.height_doubt_ft + other.height_doubt_ft
    rough = doubt_ft + height_doubt_ft > 0
    spacing: Spacing = "enough"
    if either_transmits and too_near(np.array(across_ft - doubt_ft), np.array(abs(above_ft or 0) - height_doubt_ft)):
        spacing = "may_be_too_near" if rough or above_ft is None else "too_near"
    return Offset(
        distance_ft=round(math.hypot(across_ft, above_ft or 0), 1),
        horizontal_ft=round(across_ft, 1),
        above_ft=None if above_ft is None else round(above_ft, 1),
        direction=compass_direction(east_ft, north_ft) if round(across_ft) else "",
        rough=rough,
        spacing=spacing,
    )


def _position_of(antenna: Antenna, name: str) -> Antenna:
    kept = ("east_ft", "north_ft", "height_ft", "doubt_ft", "height_doubt_ft")
    return Antenna(name=name, **{field: getattr(antenna, field) for field in kept})
