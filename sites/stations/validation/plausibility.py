"""Check an airport's stations for sense as a whole: figures that are allowed, and yet more likely a slip than true.

Each limit here is assumed. No message gives a neighbour's figure, since an applicant reads them too.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from statistics import median, median_low
from typing import NamedTuple

from sites.base.geometry import FEET_PER_MILE, METRES_PER_FOOT, Position, rough_distance_ft
from sites.base.radio import FM_BAND_HZ, is_aeronautical
from sites.base.values import format_number
from sites.stations.fields import ANTENNA_COLUMNS, FIELDS, StationData
from sites.stations.validation.confirmations import (
    ASSUMED,
    OWN_ANTENNA,
    POSITION,
    holds,
    is_assumed,
    speaks_of_sharing,
    value_text,
)

# By the kind of station, the lowest and the highest that pass without a question. See `_kind`.
USUAL: dict[str, dict[str, tuple[float, float]]] = {
    "power_w": {"company": (0.5, 100), "atc": (0.5, 250), "other": (0, 1000), "broadcast": (0, 400_000)},
    "gain_dbi": {"company": (-6, 12), "atc": (-6, 12), "other": (-10, 18), "broadcast": (-10, 20)},
    "cable_length_ft": {"company": (0, 600), "atc": (0, 1000), "other": (0, 1000), "broadcast": (0, 2500)},
    "above_roof_ft": {"company": (0, 100), "atc": (0, 400), "other": (0, 200)},
    "im_attenuation_db": dict.fromkeys(("company", "atc", "other"), (0, 100)),
    "duty_cycle": dict.fromkeys(("company", "atc", "other", "broadcast"), (0.001, 1)),
}
HIGHEST_FT = {"company": 300, "other": 300, "atc": 480, "broadcast": 2100}  # the last two pass any tower and any mast
ABOVE_OTHERS_FT = 200
FROM_ELEVATION_FT = 200  # an airport's elevation is its highest runway's, and its aprons may lie well below
NEXT_ANTENNA_MILES, FROM_MIDDLE_MILES = 2, 4
_KIND_WORDS = {"company": "a company radio", "atc": "air traffic control", "broadcast": "a broadcaster"}
_ONLY_ASSUMED = "is only assumed: the list that was imported does not give it."
_ON_A_TOWER_FT = 100
_STEP_FT, _SLOPE, _SLOPE_WITHIN_FT = 25, 0.05, 2000  # how the ground may differ between two antennas

Point = tuple[float, float]


class Unusual(NamedTuple):
    """A figure to correct or to confirm."""

    station: str
    key: str  # in `confirmed_values`: a column's name, or "position"
    value: str  # as `confirmed_values` names it
    column: str  # the one to correct
    subject: str  # like "The power, 2,000 W,"
    doubt: str  # the rest of that sentence
    confirmed: bool = False

    @property
    def message(self) -> str:
        return f"{self.subject} {self.doubt}"

    @property
    def is_guess(self) -> bool:
        """Whether nobody has stated it: an assumed figure, or an antenna that may be shared."""
        return self.key == OWN_ANTENNA or self.doubt == _ONLY_ASSUMED

    @property
    def confirmation(self) -> str:
        """What confirms it, in the cell `confirmed_values`."""
        return f"{self.key}={self.value}"


def values_to_confirm(
    stations: Iterable[StationData], origin: Position | None, elevation_ft: float | None
) -> list[Unusual]:
    """The unusual figures that nobody has confirmed. Give it all of an airport's stations, as they would stand.

    `origin` and `elevation_ft` are the airport's. To confirm one, use `confirmations.confirming` with its `key`, or put
    its `confirmation` in the row.
    """
    return [one for one in unusual_values(stations, origin, elevation_ft) if not one.confirmed]


def unusual_values(
    stations: Iterable[StationData], origin: Position | None, elevation_ft: float | None
) -> list[Unusual]:
    """As `values_to_confirm`, with the confirmed ones too. One radio's confirmation serves for all on its antenna."""
    site = _Site(list(stations), origin, elevation_ft)
    confirmed = {
        (*_subject(station, key), value_text(station, key))
        for station in site.stations
        for key, text in station.confirmed_values
        if holds(station, key, text)
    }
    found = []
    for station in site.stations:
        doubts = {"height_ft": site.height(station), "ground_elevation_ft": site.ground(station)}
        doubts[POSITION], doubts[OWN_ANTENNA] = site.position(station), site.sharing(station)
        doubts.update(_out_of_range(station))
        if station.extra:
            doubts |= {key: _ONLY_ASSUMED for key in ASSUMED if is_assumed(station, key)}
        for key, doubt in doubts.items():
            if doubt:
                value = value_text(station, key)
                column = key if key != POSITION else "east_ft" if station.latitude is None else "latitude"
                is_confirmed = (*_subject(station, key), value) in confirmed
                found.append(Unusual(station.name, key, value, column, _words(station, key), doubt, is_confirmed))
    return found


def _subject(station: StationData, key: str) -> tuple[str, str]:
    return key, station.antenna if key in (POSITION, *ANTENNA_COLUMNS) else station.name


def _words(station: StationData, key: str) -> str:
    if key == POSITION:
        return f"The position, {value_text(station, key).replace(' ', ', ')},"
    if key == OWN_ANTENNA:
        return "An antenna of its own"
    label = FIELDS[key].label
    return f"The {label if label[1].isupper() else label.lower()}, {_figure(getattr(station, key), key)},"


def _figure(number: float, column: str) -> str:
    digits = f"{number:,.0f}" if abs(number) >= 1000 else format_number(float(f"{number:.4g}"))
    return f"{digits} {FIELDS[column].unit}".strip()


def _kind(station: StationData) -> str:
    """The band counts too, since a table that names no service reads as enroute."""
    hz = station.channel.carrier_hz
    if station.service == "broadcast" or FM_BAND_HZ[0] <= hz < FM_BAND_HZ[1]:
        return "broadcast"
    if station.service == "atc":
        return "atc"
    return "company" if station.service in ("enroute", "local") and is_aeronautical(hz) else "other"


def _out_of_range(station: StationData) -> Iterator[tuple[str, str]]:
    kind = _kind(station)
    for column, ranges in USUAL.items():
        figure = getattr(station, column)
        if figure is None or kind not in ranges:
            continue
        if station.role == "receiver" and column in ("power_w", "im_attenuation_db", "duty_cycle"):
            continue
        low, high = ranges[kind]
        if not low <= figure <= high:
            side = f"under {_figure(low, column)}" if figure < low else f"over {_figure(high, column)}"
            yield column, f"is unusual for {_KIND_WORDS.get(kind, 'such a station')}, which seldom has {side}."


class _Site:
    """What is usual at one airport. Its methods say what is odd about a station, or nothing."""

    def __init__(self, stations: list[StationData], origin: Position | None, elevation_ft: float | None) -> None:
        self.stations, self._elevation_ft = stations, elevation_ft
        self._points = {one.antenna: point for one in stations if (point := _point(one, origin))}
        self._radios = Counter(one.antenna for one in stations)
        aviation = {one.antenna for one in stations if _kind(one) in ("company", "atc")}
        self._airfield = {name: point for name, point in self._points.items() if name in aviation}
        places = list(self._airfield.values())
        east, north = zip(*places, strict=True) if len(places) > 2 else ((0.0,), (0.0,))
        self._middle = median_low(east), median_low(north)
        self._outside = {one.antenna for one in stations if self._is_outside(one)}
        inside = {one.antenna: one for one in stations if one.antenna not in self._outside}.values()
        self._towers = {one.antenna: one for one in stations if _kind(one) == "atc" and one.height_ft}
        heights = sorted(one.height_ft for one in inside if one.height_ft and _kind(one) != "broadcast")
        # The lower quartile, which stays true even if most heights are above sea level.
        self._usual_ft = heights[(len(heights) - 1) // 4] if heights else None
        self._grounds = {one.antenna: one.ground_elevation_ft for one in inside if one.ground_elevation_ft is not None}
        stated = [ground_ft for ground_ft in self._grounds.values() if ground_ft]
        self._level_ft = elevation_ft if elevation_ft is not None else median(stated) if stated else None

    def height(self, station: StationData) -> str:
        height_ft, kind, usual_ft = station.height_ft, _kind(station), self._usual_ft
        if height_ft is None:
            return ""
        if kind == "broadcast" or station.antenna in self._outside:
            return "is more than any mast's. Is it above sea level?" if height_ft > HIGHEST_FT["broadcast"] else ""
        if height_ft == 0:
            return "puts it on the ground, under the other antennas here." if (usual_ft or 0) >= 10 else ""
        above_ft = height_ft - (usual_ft or height_ft)
        ground_ft = station.ground_elevation_ft or self._level_ft or 0.0
        # Less the ground, it would be a height like the others'. A tower's may be so by chance, at a low airport.
        fits = above_ft >= (200 if kind == "atc" else 60) and 5 <= height_ft - ground_ft <= (usual_ft or 0) + 30
        if not (fits or height_ft > HIGHEST_FT[kind] or (kind != "atc" and above_ft >= ABOVE_OTHERS_FT)):
            return ""
        if kind != "atc" and self._is_on_a_tower(station):
            return ""
        odd = "is far above most antennas here." if above_ft >= 60 else "is unusually high for an airport."
        if 0 < ground_ft < height_ft and height_ft - ground_ft <= HIGHEST_FT[kind] and ground_ft >= 50:
            # The ground under neighbours is theirs to know.
            known = station.ground_elevation_ft or self._elevation_ft
            less = f" Above the ground it would then be {height_ft - ground_ft:,.0f} ft." if known else ""
            return f"{odd} Is it above sea level?{less}"
        return f"{odd} It must be above the ground, in feet."

    def ground(self, station: StationData) -> str:
        ground_ft, level_ft = station.ground_elevation_ft, self._level_ft
        if ground_ft is None or level_ft is None or station.antenna in self._outside:
            return ""
        off_ft = abs(ground_ft - level_ft)
        in_metres = off_ft > 2 * _STEP_FT and abs(ground_ft / METRES_PER_FOOT - level_ft) <= 0.15 * level_ft
        is_zero = ground_ft == 0 and off_ft >= _STEP_FT
        hint = " Is it in metres?" if in_metres else " Leave it empty if it is not known." if is_zero else ""
        if off_ft > FROM_ELEVATION_FT or in_metres or is_zero:
            if self._elevation_ft is None:
                return f"is far from the ground under other antennas here.{hint}"
            return f"is far from the airport's {self._elevation_ft:,.0f} ft.{hint}"
        if off_ft > _STEP_FT / 2 and self._is_on_a_step(station.antenna, ground_ft, level_ft):
            return "is far from the ground under an antenna close by."
        return ""

    def position(self, station: StationData) -> str:
        """Air traffic control has remote sites, and a licensed neighbour may stand anywhere."""
        point, kind = self._points.get(station.antenna), _kind(station)
        is_neighbour = station.licence or station.call_sign or station.service == "other"
        if point is None or _miles(point) <= 1 or not (kind == "company" or (kind == "other" and not is_neighbour)):
            return ""
        others = (place for name, place in self._airfield.items() if name != station.antenna)
        has_others = len(self._airfield) > (station.antenna in self._airfield)
        if has_others and not any(_miles(point, place) <= NEXT_ANTENNA_MILES for place in others):
            return "is miles from the other antennas here."
        if min(_miles(point), _miles(point, self._middle)) > FROM_MIDDLE_MILES:
            return "is miles from the middle of the airport."
        return ""

    def sharing(self, station: StationData) -> str:
        """Radios on one antenna have far less isolation than a study gives two antennas."""
        texts = (station.notes, station.location, *(text for _, text in station.extra))
        is_alone = self._radios[station.antenna] == 1 and station.antenna.casefold() == station.name.casefold()
        if is_alone and any(map(speaks_of_sharing, filter(None, texts))):
            return "is in doubt: its notes speak of a shared one."
        return ""

    def _is_outside(self, station: StationData) -> bool:
        """A broadcaster or a land-mobile site away from the airfield, on whatever hill or mast it has."""
        point = self._points.get(station.antenna)
        if _kind(station) == "company" or point is None:
            return _kind(station) == "broadcast"
        others = (place for name, place in self._airfield.items() if name != station.antenna)
        if _kind(station) == "atc":
            return _miles(point) > FROM_MIDDLE_MILES and not any(_miles(point, place) <= 1 for place in others)
        return station.antenna not in self._airfield and not any(_miles(point, place) <= 0.5 for place in others)

    def _is_on_a_tower(self, station: StationData) -> bool:
        point, height_ft = self._points.get(station.antenna), station.height_ft or 0.0
        return height_ft > 60 and any(
            point
            and name in self._points
            and math.dist(point, self._points[name]) <= _ON_A_TOWER_FT
            and height_ft <= (tower.height_ft or 0) + 30
            and not self.height(tower)
            for name, tower in self._towers.items()
        )

    def _is_on_a_step(self, antenna: str, ground_ft: float, level_ft: float) -> bool:
        """Whether a near antenna's ground is too different to be true, and no further from the airport's level."""
        if (point := self._points.get(antenna)) is None:
            return False
        for name, other_ft in self._grounds.items():
            step_ft = abs(ground_ft - other_ft)
            if step_ft > _STEP_FT and name in self._points and abs(other_ft - level_ft) <= abs(ground_ft - level_ft):
                apart_ft = math.dist(point, self._points[name])
                if apart_ft <= _SLOPE_WITHIN_FT and step_ft > _STEP_FT + _SLOPE * apart_ft:
                    return True
        return False


def _miles(a: Point, b: Point = (0.0, 0.0)) -> float:
    return math.dist(a, b) / FEET_PER_MILE


def _point(station: StationData, origin: Position | None) -> Point | None:
    """Roughly, its feet east and north of the origin."""
    if station.east_ft is not None and station.north_ft is not None:
        return station.east_ft, station.north_ft
    if station.latitude is None or station.longitude is None or origin is None:
        return None
    east_ft = rough_distance_ft(origin, Position(origin.latitude, station.longitude))
    north_ft = rough_distance_ft(origin, Position(station.latitude, origin.longitude))
    eastward = math.remainder(station.longitude - origin.longitude, 360)
    return math.copysign(east_ft, eastward), math.copysign(north_ft, station.latitude - origin.latitude)
