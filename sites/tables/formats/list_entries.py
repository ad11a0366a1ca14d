"""What the readers of FM Query files, ULS zips and NASR's sites have in common: entries, sorted by airport."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple

from sites.base.geometry import FEET_PER_MILE, LISTED_DOUBT_FT, METRES_PER_FOOT, Position, rough_distance_ft
from sites.errors import InputError
from sites.tables.table import Remark

MAX_LINE_BYTES = 64 * 1024
ROUGH_POSITION = f"A listed position is rough, so studies take it to within {LISTED_DOUBT_FT} ft."
_MILES_PER_DEGREE = 68.7  # of latitude, where it is shortest


class Entry(NamedTuple):
    """One channel at one spot, as a list gives it."""

    row: int
    key: str  # the same in every edition of the list
    values: dict[str, Any]  # by public column name, not yet validated
    assumed: Mapping[str, str]  # column -> a sentence on how its value was arrived at
    holder: str = ""
    region: str = ""
    as_of: str = ""  # YYYYMMDD
    held_back: str = ""  # why it is for the coordinator to add, and not for the import

    @property
    def position(self) -> Position | None:
        return Position(self.values["latitude"], self.values["longitude"]) if "latitude" in self.values else None


class ListedAirport(NamedTuple):
    """An airport whose neighbours are wanted."""

    code: str
    origin: Position
    elevation_ft: float | None = None
    faa: str = ""
    earlier: Sequence[Entry] = ()  # what this list gave it before


class Gone(NamedTuple):
    """A file's evidence that an earlier entry has ended."""

    why: str
    as_of: str = ""


@dataclass
class Reading:
    """What a list holds for some airports. An earlier entry in neither mapping is one that the file is silent on."""

    entries: dict[str, list[Entry]] = field(default_factory=lambda: defaultdict(list))  # by airport code
    gone: dict[tuple[str, str], Gone] = field(default_factory=dict)  # by airport code and key
    set_aside: list[Remark] = field(default_factory=list)
    notices: list[Remark] = field(default_factory=list)
    rows_elsewhere: int = 0


class Nearby:
    """Finds the airports within so many miles of a position, without measuring to each of them."""

    def __init__(self, airports: Sequence[ListedAirport], miles: float) -> None:
        self.miles = miles
        self._by_degree: dict[tuple[int, int], list[ListedAirport]] = defaultdict(list)
        north = miles / _MILES_PER_DEGREE
        for airport in airports:
            latitude, longitude = airport.origin
            east = north / max(math.cos(math.radians(min(90, abs(latitude) + north))), north / 179)
            for row in range(math.floor(latitude - north), math.floor(latitude + north) + 1):
                for column in range(math.floor(longitude - east), math.floor(longitude + east) + 1):
                    self._by_degree[row, column % 360].append(airport)

    def __call__(self, position: Position) -> list[ListedAirport]:
        around = self._by_degree.get((math.floor(position.latitude), math.floor(position.longitude) % 360), ())
        return [airport for airport in around if miles_between(airport.origin, position) <= self.miles]


def miles_between(a: Position, b: Position) -> float:
    return rough_distance_ft(a, b) / FEET_PER_MILE


def feet(metres: float) -> float:
    return round(metres / METRES_PER_FOOT, 1)


def figure(text: str) -> float | None:
    """The number that a field begins with, as in "100.   kW". None for a blank, a dash or a bare unit."""
    try:
        number = float(text.split()[0].removesuffix("kW").removesuffix("m"))
    except (ValueError, IndexError):
        return None
    return number if math.isfinite(number) else None


def position_of(latitude: Sequence[str], longitude: Sequence[str]) -> Position | None:
    """From degrees, minutes, seconds and hemisphere, twice. None unless both are whole and sound."""
    try:
        north, east = _degrees(latitude, "NS", 90), _degrees(longitude, "EW", 180)
    except ValueError:
        return None
    return Position(north, east) if north or east else None


def _degrees(parts: Sequence[str], hemispheres: str, most: int) -> float:
    *numbers, hemisphere = parts
    degrees, minutes, seconds = map(float, numbers)
    total = degrees + minutes / 60 + seconds / 3600
    if not (degrees >= 0 and 0 <= minutes < 60 and 0 <= seconds <= 60 and total <= most):
        raise ValueError(parts)
    return round((total, -total)[list(hemispheres).index(hemisphere.upper())], 7)


def text_lines(file: IO[bytes]) -> Iterator[str]:
    """Each line without its end. The FCC's files mix UTF-8 with Windows-1252."""
    while line := file.readline(MAX_LINE_BYTES):
        if len(line) == MAX_LINE_BYTES:
            raise InputError(f"It has a line of over {MAX_LINE_BYTES // 1024} KB, which no list of the FCC has.")
        try:
            text = line.decode()
        except UnicodeDecodeError:
            text = line.decode("cp1252", "replace")
        yield text.rstrip("\r\n").removeprefix("\ufeff").replace("\0", "")
