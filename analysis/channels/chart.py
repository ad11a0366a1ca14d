"""The geometry of a channel's map, which needs no background: a grid of degrees, a scale, and airports as landmarks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analysis.channels.services import ChannelAirport
from sites.airports.lookup import airline_airports

WIDTH, HEIGHT = 1000, 600  # of the drawing's own units
_NM_PER_DEGREE = 60
_LEAST_SPAN_NM = 300
_GRID_STEPS = (1, 2, 5, 10, 20, 30, 60)
_SCALES_NM = (2000, 1000, 500, 200, 100, 50, 20)
_LABEL_PX = (9, 18)  # of one letter
_WIDE_PX, _NARROW_PX = 620, 340  # the least width at which each set of labels is shown


class Mark(NamedTuple):
    """An airport on the channel. `x` and `y` are percentages, so that its dot and label keep their size."""

    code: str
    title: str
    x: float
    y: float
    label: str  # "always", "roomy" for wide screens only, or empty where it would cover another
    label_left: bool


class Ring(NamedTuple):
    x: float
    y: float
    across: float
    up: float
    assumed: bool


class Chart(NamedTuple):
    marks: list[Mark]
    rings: list[Ring]
    landmarks: str  # an SVG path of dots
    meridians: list[tuple[float, str]]
    parallels: list[tuple[float, str]]
    scale_nm: int
    scale_end: float


@dataclass(frozen=True)
class _Frame:
    """An equirectangular view, true to scale at its middle latitude."""

    latitude: float
    longitude: float
    units_per_nm: float

    def x(self, longitude: float) -> float:
        east_nm = _turn(longitude - self.longitude) * _NM_PER_DEGREE * _shrink(self.latitude)
        return WIDTH / 2 + east_nm * self.units_per_nm

    def y(self, latitude: float) -> float:
        return HEIGHT / 2 - (latitude - self.latitude) * _NM_PER_DEGREE * self.units_per_nm


def channel_chart(airports: Sequence[ChannelAirport]) -> Chart:
    """The map of at least one airport."""
    frame = _frame(airports)
    spots = ((frame.x(one.longitude), frame.y(one.latitude)) for one in airline_airports())
    dots = sorted({(round(x), round(y)) for x, y in spots if 0 < x < WIDTH and 0 < y < HEIGHT})
    span = HEIGHT / frame.units_per_nm / _NM_PER_DEGREE
    step = next((step for step in _GRID_STEPS if span / step <= 4), _GRID_STEPS[-1])
    meridians = ((100 * frame.x(lon) / WIDTH, _degrees(lon, "EW")) for lon in range(-180, 180, step))
    parallels = ((100 * frame.y(lat) / HEIGHT, _degrees(lat, "NS")) for lat in range(-60, 90, step))
    scale_nm = next((nm for nm in _SCALES_NM if nm * frame.units_per_nm <= WIDTH / 4), _SCALES_NM[-1])
    return Chart(
        marks=list(_marks(airports, frame)),
        rings=[ring for one in airports if (ring := _ring(one, frame))],
        landmarks="".join(f"M{x} {y}h0" for x, y in dots),
        meridians=[(round(x, 2), label) for x, label in meridians if 12 < x < 90],
        parallels=[(round(y, 2), label) for y, label in parallels if 12 < y < 82],
        scale_nm=scale_nm,
        scale_end=round(3 + 100 * scale_nm * frame.units_per_nm / WIDTH, 2),
    )


def _frame(airports: Sequence[ChannelAirport]) -> _Frame:
    first = airports[0].airport.longitude
    lons = [first + _turn(one.airport.longitude - first) for one in airports]  # whole across the date line
    lats = [one.airport.latitude for one in airports]
    latitude, longitude = (max(lats) + min(lats)) / 2, (max(lons) + min(lons)) / 2
    around_nm = 2 * max(map(_radius_nm, airports))
    across_nm = (max(lons) - min(lons)) * _NM_PER_DEGREE * _shrink(latitude) + around_nm
    up_nm = (max(lats) - min(lats)) * _NM_PER_DEGREE + around_nm
    return _Frame(latitude, longitude, 0.85 * min(WIDTH / max(across_nm, _LEAST_SPAN_NM), HEIGHT / max(up_nm, 1)))


def _marks(airports: Sequence[ChannelAirport], frame: _Frame) -> Iterator[Mark]:
    spots = [(frame.x(one.airport.longitude), frame.y(one.airport.latitude)) for one in airports]
    placed: dict[int, list[tuple[float, float, float]]] = {_WIDE_PX: [], _NARROW_PX: []}  # left, right and middle
    for (airport, stations), (x, y) in zip(airports, spots, strict=True):
        # A label goes on the side away from the nearest other airport, and from the edge.
        nearest = min(
            (spot for spot in spots if spot != (x, y)), key=lambda spot: math.dist(spot, (x, y)), default=(x, y)
        )
        left = x > 0.85 * WIDTH or (nearest[0] > x > 0.15 * WIDTH)
        label = ""
        for width_px, shown in ((_WIDE_PX, "roomy"), (_NARROW_PX, "always")):
            length, height = (px * WIDTH / width_px for px in (_LABEL_PX[0] * (len(airport.code) + 1), _LABEL_PX[1]))
            box = (x - length, x, y) if left else (x, x + length, y)
            if any(
                box[0] < right and start < box[1] and abs(y - middle) < height
                for start, right, middle in placed[width_px]
            ):
                break
            placed[width_px].append(box)
            label = shown
        title = f"{airport.code}: {', '.join(dict.fromkeys(station.name for station in stations))}"
        yield Mark(airport.code, title, round(100 * x / WIDTH, 2), round(100 * y / HEIGHT, 2), label, left)


def _ring(one: ChannelAirport, frame: _Frame) -> Ring | None:
    if not (radius_nm := _radius_nm(one)):
        return None
    up = radius_nm * frame.units_per_nm
    across = up * _shrink(frame.latitude) / _shrink(one.airport.latitude)
    assumed = all(station.coverage_assumed for station in one.stations if station.radius_nm == radius_nm)
    x, y = frame.x(one.airport.longitude), frame.y(one.airport.latitude)
    return Ring(round(x, 1), round(y, 1), round(across, 1), round(up, 1), assumed)


def _radius_nm(one: ChannelAirport) -> float:
    return max(station.radius_nm or 0 for station in one.stations)


def _turn(degrees: float) -> float:
    return (degrees + 180) % 360 - 180


def _shrink(latitude: float) -> float:
    """The length of a degree of longitude, in degrees of latitude."""
    return max(math.cos(math.radians(latitude)), 0.05)


def _degrees(value: int, sides: str) -> str:
    return f"{abs(value)}°{sides[value < 0] if value % 180 else ''}"
