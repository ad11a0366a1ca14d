"""Where an antenna stands that is given by a gate, a roof or a height above its roof, and how sure that is.

Only what was stated is stored. The rest is worked out here from today's roofs and gates, so it follows them.
"""

import math
from functools import cached_property
from typing import NamedTuple

from sites.airports.models import Airport
from sites.base.geometry import LISTED_DOUBT_FT, Position, to_local_ft, to_position
from sites.roofs import geometry
from sites.roofs.layout import Layout, LocalGate, LocalRoof, airport_layout
from sites.roofs.lookup import NameIndex
from sites.stations.fields import ASSUMED_MAST_FT, ASSUMED_ROOF_FT, Placement

NEAR_GATE_FT = 200  # how far from its gate an antenna "near gate B12" is taken to be, at most
ON_ROOF_FT = 30  # an outline or a phone's position may be out by this much
ESTIMATE_DOUBT = 0.5  # of a height that was worked out from storeys: a terminal's are tall


class Site(NamedTuple):
    """An antenna's place as a study takes it, in feet. The true one lies within the doubts."""

    east_ft: float
    north_ft: float
    height_ft: float
    doubt_ft: float = 0.0
    height_doubt_ft: float = 0.0
    roof: LocalRoof | None = None

    @property
    def rough(self) -> bool:
        return bool(self.doubt_ft or self.height_doubt_ft)

    def covers(self, other: "Site") -> bool:
        """Whether another place lies within this one's doubt, give or take a foot."""
        across_ft, up_ft = math.dist(self[:2], other[:2]), abs(self.height_ft - other.height_ft)
        return across_ft <= self.doubt_ft + 1 and up_ft <= self.height_doubt_ft + 1


class Places:
    """An airport's roofs and gates, read on first use."""

    def __init__(self, airport: Airport) -> None:
        self.airport = airport

    @cached_property
    def layout(self) -> Layout:
        return airport_layout(self.airport) if self.airport.pk else Layout()

    @cached_property
    def gates(self) -> NameIndex[LocalGate]:
        return NameIndex(self.layout.gates, "gate", self.airport.code)

    @cached_property
    def roofs(self) -> NameIndex[LocalRoof]:
        return NameIndex(self.layout.roofs, "roof", self.airport.code)

    def site_of(self, given: Placement) -> Site | None:
        """None if it is unlocated. InputError if it rests on a gate or roof that is not on file."""
        if not given.located:
            return None
        if point := self.point_of(given):
            roof, doubt_ft = self.layout.roof_at(*point, within_ft=ON_ROOF_FT), 0.0
        elif given.gate:
            gate = self.gates.find(given.gate)
            at_gate, roof = (gate.east_ft, gate.north_ft), self._roof_by(gate, given.roof)
            point = geometry.nearest_point_on(roof.area, *at_gate) if roof else at_gate
            doubt_ft = math.ceil(NEAR_GATE_FT + math.dist(point, at_gate))
        else:
            roof = self.roofs.find(given.roof)
            point = roof.centre
            doubt_ft = math.ceil(geometry.reach_ft(roof.area, *point))
        height_ft, height_doubt_ft = _height_ft(given, roof)
        return Site(*point, height_ft, float(doubt_ft), height_doubt_ft, roof)

    def listed_site(self, given: Placement) -> Site | None:
        """Its place with a public list's doubt, while it has the position that the list gave it. Otherwise None."""
        if given.latitude is None or (given.latitude, given.longitude) not in self._listed_positions:
            return None
        site = self.site_of(given)
        return site and site._replace(doubt_ft=float(LISTED_DOUBT_FT))

    @cached_property
    def _listed_positions(self) -> set[tuple[float, float]]:
        """Broadcasters are left out: at their distances, such a doubt changes no level."""
        rows = (
            self.airport.listings.exclude(source="fm_query").values_list("written", flat=True)
            if self.airport.pk
            else ()
        )
        return {(row["latitude"], row["longitude"]) for row in rows if row.get("latitude") is not None}

    def point_of(self, given: Placement) -> geometry.Pair | None:
        """The position that was stated, in feet east and north."""
        if given.latitude is not None and given.longitude is not None:
            return to_local_ft(self.airport.origin, Position(given.latitude, given.longitude))
        return None if given.east_ft is None or given.north_ft is None else (given.east_ft, given.north_ft)

    def stated_position(self, given: Placement) -> Position | None:
        """The position that was stated, in degrees."""
        if given.latitude is not None and given.longitude is not None:
            return Position(given.latitude, given.longitude)
        point = self.point_of(given)
        return point and Position(*(round(degrees, 8) for degrees in to_position(self.airport.origin, *point)))

    def rests_on(self, given: Placement, noun: str, name: str) -> bool:
        """Whether its position or height is worked out from this roof or gate."""
        if not given.needs_roofs:
            return False
        if given.rough and getattr(given, noun) == name:
            return True
        site = self.site_of(given) if noun == "roof" else None
        return bool(site and site.roof and site.roof.name == name)

    def distance_ft(self, noun: str, name: str, point: geometry.Pair) -> float:
        """From a point to a gate, or to the nearest part of a roof."""
        if noun == "roof":
            return math.dist(point, geometry.nearest_point_on(self.roofs.find(name).area, *point))
        gate = self.gates.find(name)
        return math.dist(point, (gate.east_ft, gate.north_ft))

    def is_far(self, noun: str, name: str, point: geometry.Pair) -> bool:
        reach_ft = ON_ROOF_FT if noun == "roof" else NEAR_GATE_FT + geometry.JET_BRIDGE_REACH_FT
        return self.distance_ft(noun, name, point) > reach_ft

    def _roof_by(self, gate: LocalGate, named: str) -> LocalRoof | None:
        """The roof that is named with a gate if it reaches the gate, else the gate's own."""
        if named and self.distance_ft("roof", named, (gate.east_ft, gate.north_ft)) <= geometry.JET_BRIDGE_REACH_FT:
            return self.roofs.find(named)
        return next((roof for roof in self.layout.roofs if roof.id == gate.roof_id), None)


def _height_ft(given: Placement, roof: LocalRoof | None) -> tuple[float, float]:
    """The height above ground, and its doubt."""
    if given.height_ft is not None:
        return given.height_ft, 0.0
    roof_ft, doubt_ft = float(ASSUMED_ROOF_FT), float(ASSUMED_ROOF_FT)
    if roof and roof.height_ft is not None:
        roof_ft, doubt_ft = roof.height_ft, ESTIMATE_DOUBT * roof.height_ft * roof.height_is_estimate
    if given.above_roof_ft is None:
        return roof_ft + ASSUMED_MAST_FT, doubt_ft + ASSUMED_MAST_FT
    return roof_ft + given.above_roof_ft, doubt_ft
