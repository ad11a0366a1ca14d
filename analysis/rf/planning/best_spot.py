"""Maps a station's margin over an area, and finds the nearest spot that is clear."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Roof, Snapshot, Station
from analysis.rf.paths.arrays import Floats, Mask
from analysis.rf.paths.roofs import EDGE_FT, has_room, mast_ft, roof_under
from analysis.rf.planning.margins import COVERAGE_NOTE, Margin, as_sole_proposal, margins_with_doubt, unlocated_notes
from analysis.rf.results import StudyResult
from analysis.rf.rules.site import too_near
from analysis.rf.search.run import Progress, part_of
from analysis.rf.study import run_study

MAX_CELLS = 10_000
_MAX_FT = 1e7
_SITE_NOTE = "The map knows nothing of roofs, runways or access: check that a spot can be built on."
_ROOF_NOTE = f"Only spots on a roof, {EDGE_FT:g} ft or more in from its edge, were tried. Check the site."


@dataclass(frozen=True, kw_only=True)
class Area:
    """A rectangle to map, by its edges in feet east and north of the airport's reference point."""

    west_ft: float
    east_ft: float
    south_ft: float
    north_ft: float


@dataclass(frozen=True, kw_only=True)
class Cell:
    """The station's margin at the centre of one cell of the map."""

    east_ft: float
    north_ft: float
    margin: Margin
    crowded: bool  # under 60 ft across and 25 ft up or down from another antenna
    roof: str = ""  # empty where the map is not held to roofs
    height_ft: float | None = None  # above the ground
    mast_ft: float | None = None  # above the roof, where that is known

    @property
    def clear(self) -> bool:
        """Whether it has no conflict and keeps the spacing rule (ASRI §1.6)."""
        return self.margin.clear and not self.crowded


@dataclass(frozen=True, kw_only=True)
class SpotMap:
    """A station's margin over an area. It is complete if all the other stations have a position."""

    area: Area
    height_ft: float
    spots: tuple[tuple[Cell | None, ...], ...]  # rows from south to north, each from west to east; None off the roofs
    # Of the clear spots of the best standing, the nearest to the station, or with no position to the area's middle.
    best: Cell | None
    distance_ft: float | None  # how far away that is, across
    study: StudyResult | None  # the full study of the station at the best spot
    complete: bool
    notes: tuple[str, ...]


def map_spots(
    snapshot: Snapshot,
    station: Station,
    area: Area,
    height_ft: float,
    *,
    columns: int = 50,
    rows: int = 50,
    roofs: Sequence[Roof] = (),
    progress: Progress | None = None,
) -> SpotMap:
    """Try `station` in every cell, on an antenna of its own. It takes the place of any station of its name.

    With `roofs`, only the cells on them are tried, each on the station's own mast where the roof's height is known.
    """
    _check(area, height_ft, columns, rows)
    others = [one for one in snapshot.stations if one.name != station.name]
    station = on_a_new_antenna(snapshot, station)
    places = cell_centres(area, columns, rows)
    asked = replace(station, antenna=replace(station.antenna, height_ft=height_ft))
    mast = mast_ft(asked.antenna, roof_under((*roofs, *snapshot.roofs), station.antenna), snapshot.criteria)
    tried: dict[int, tuple[Station, str, bool]] = {}
    for roof in roofs or (None,):
        numbers = np.flatnonzero(has_room(roof, places)) if roof else np.arange(len(places))
        on_it = [
            on_roof(asked, east_ft, north_ft, roof, mast) if roof else at_spot(asked, east_ft, north_ft, height_ft)
            for east_ft, north_ft in places[numbers].tolist()
        ]
        crowded = crowded_among(places[numbers], on_it[0], others).tolist() if on_it else []
        for number, candidate, near in zip(numbers.tolist(), on_it, crowded, strict=True):
            tried.setdefault(number, (candidate, roof.name if roof else "", near))
    if not tried:
        names = ", ".join(roof.name for roof in roofs)
        raise StudyError(f"No cell of this area has room on {names}. Choose an area that fits the roof more closely.")
    margins = margins_with_doubt(snapshot, [one for one, _, _ in tried.values()], part_of(progress, 0.0, 0.95))
    spots: list[Cell | None] = [None] * len(places)
    for (number, (candidate, name, near)), margin in zip(tried.items(), margins, strict=True):
        east_ft, north_ft = places[number].tolist()
        heights = {"height_ft": candidate.antenna.height_ft, "mast_ft": candidate.antenna.mast_ft if name else None}
        spots[number] = Cell(east_ft=east_ft, north_ft=north_ft, margin=margin, crowded=near, roof=name, **heights)

    origin = (area.west_ft + area.east_ft) / 2, (area.south_ft + area.north_ft) / 2
    if station.antenna.east_ft is not None and station.antenna.north_ft is not None:
        origin = station.antenna.east_ft, station.antenna.north_ft

    def distance_ft(spot: Cell) -> float:
        return round(math.dist(origin, (spot.east_ft, spot.north_ft)), 6)

    best, study = None, None
    clear = {spot: tried[number][0] for number, spot in enumerate(spots) if spot and spot.clear}
    for spot in sorted(clear, key=lambda one: (one.margin.standing, distance_ft(one), one.margin.excess_db)):
        airport = as_sole_proposal(snapshot, clear[spot])
        result = run_study(airport, progress=part_of(progress, 0.95, 0.95))
        if result.verdict != "conflicts":
            best, study = spot, result
            break
    if progress:
        progress(1.0)
    missing = unlocated_notes(snapshot, station)
    return SpotMap(
        area=area,
        height_ft=height_ft,
        spots=tuple(tuple(spots[start : start + columns]) for start in range(0, len(spots), columns)),
        best=best,
        distance_ft=distance_ft(best) if best else None,
        study=study,
        complete=not missing,
        notes=(
            COVERAGE_NOTE,
            *_site_notes([roof for roof in roofs if any(one and one.roof == roof.name for one in spots)]),
            *missing,
        ),
    )


def at_spot(station: Station, east_ft: float, north_ft: float, height_ft: float) -> Station:
    """Return the station with its antenna at another position, which is exact."""
    return replace(station, antenna=station.antenna.moved_to(east_ft, north_ft, height_ft))


def on_roof(station: Station, east_ft: float, north_ft: float, roof: Roof, above_roof_ft: float) -> Station:
    """Return the station on a mast at a spot on a roof. It keeps its own height where the roof's is not known."""
    old = station.antenna
    height_ft = (old.height_ft or 0.0) if roof.height_ft is None else roof.height_ft + above_roof_ft
    antenna = old.moved_to(east_ft, north_ft, height_ft)
    is_as_stated = old.mast_ft is None and not old.height_doubt_ft and math.isclose(height_ft, old.height_ft or 0.0)
    if roof.height_ft is not None and not is_as_stated:
        antenna = replace(antenna, mast_ft=above_roof_ft, height_doubt_ft=roof.height_doubt_ft)
    else:
        antenna = replace(antenna, mast_ft=None)
    return replace(station, antenna=antenna)


def on_a_new_antenna(snapshot: Snapshot, station: Station) -> Station:
    """Put it under a name that no other station or surveyed pair has, since neither moves with it."""
    taken = {one.antenna.name for one in snapshot.stations if one.name != station.name}
    taken.update(name for pair in snapshot.pairs for name in (pair.antenna_a, pair.antenna_b))
    name = station.antenna.name
    while name in taken:
        name += " (moved)"
    return replace(station, antenna=replace(station.antenna, name=name))


def crowded_among(points: Floats, station: Station, others: Sequence[Station], clearance_ft: float = 0.0) -> Mask:
    """Whether the station, at its height, would break the spacing rule at each row of (east_ft, north_ft)."""
    east_ft, north_ft = points.T
    antenna, crowded = station.antenna, np.zeros(len(points), dtype=bool)
    for other in (one.antenna for one in others if one.transmits or station.transmits):
        if other.east_ft is None or other.north_ft is None or other.height_ft is None:
            continue
        rise_ft = (antenna.height_ft or 0.0) - other.height_ft
        if antenna.ground_elevation_ft is not None and other.ground_elevation_ft is not None:
            rise_ft += antenna.ground_elevation_ft - other.ground_elevation_ft
        across_ft = np.hypot(east_ft - other.east_ft, north_ft - other.north_ft)
        crowded |= too_near(across_ft - clearance_ft, np.abs(rise_ft))
    return crowded


def cell_centres(area: Area, columns: int, rows: int) -> Floats:
    """Rows of (east_ft, north_ft), from the south-west corner eastwards."""
    easts_ft = _centres(area.west_ft, area.east_ft, columns)
    return np.array([(east, north) for north in _centres(area.south_ft, area.north_ft, rows) for east in easts_ft])


def _site_notes(roofs: Sequence[Roof]) -> list[str]:
    notes = [_ROOF_NOTE if roofs else _SITE_NOTE]
    if unknown := ", ".join(roof.name for roof in roofs if roof.height_ft is None):
        notes.append(f"No height is on file for {unknown}, so spots there are at the height that was asked.")
    if estimated := ", ".join(roof.name for roof in roofs if roof.height_doubt_ft):
        notes.append(f"The height of {estimated} is an estimate.")
    return notes


def _centres(low_ft: float, high_ft: float, count: int) -> list[float]:
    return [low_ft + (high_ft - low_ft) * (cell + 0.5) / count for cell in range(count)]


def _check(area: Area, height_ft: float, columns: int, rows: int) -> None:
    if not (-_MAX_FT < area.west_ft < area.east_ft < _MAX_FT and -_MAX_FT < area.south_ft < area.north_ft < _MAX_FT):
        raise StudyError("The area needs a west edge west of its east edge, and a south edge south of its north edge.")
    if not 0 <= height_ft < _MAX_FT:
        raise StudyError("The height must be a number of feet above the ground.")
    if min(columns, rows) < 1 or columns * rows > MAX_CELLS:
        raise StudyError(f"A map has from 1 to {MAX_CELLS:,} cells.")
