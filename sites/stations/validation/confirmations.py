"""A confirmation says that an unusual figure was checked. It names the figure, so it lapses when that changes."""

import math
from collections.abc import Iterable
from dataclasses import replace

from sites.base.values import format_number
from sites.stations.fields import FIELDS, POSITION_COLUMNS, StationData

POSITION = "position"  # stands for both columns of a position
CONFIRMABLE = (POSITION, *(name for name in FIELDS if FIELDS[name].limits and FIELDS[name].attribute == name))


def _figures(station: StationData, key: str) -> list[float]:
    stated = (getattr(station, column) for column in (POSITION_COLUMNS if key == POSITION else [key]))
    return [figure for figure in stated if figure is not None]


def value_text(station: StationData, key: str) -> str:
    """The station's value as a confirmation names it, like "450" or "41.97 -87.9"."""
    return " ".join(map(format_number, _figures(station, key)))


def holds(station: StationData, key: str, text: str) -> bool:
    """Whether this confirmation is of the value that the station has."""
    try:
        named = [float(part) for part in text.split()]
    except ValueError:
        return False
    figures = _figures(station, key) if key in CONFIRMABLE else []
    return len(named) == len(figures) and all(map(math.isclose, named, figures))


def without_lapsed(station: StationData) -> StationData:
    if not station.confirmed_values:
        return station
    kept = [key for key, text in station.confirmed_values if holds(station, key, text)]
    return confirming(replace(station, confirmed_values=()), kept)


def confirming(station: StationData, keys: Iterable[str]) -> StationData:
    """The station with these of its present values confirmed too."""
    confirmed = dict(station.confirmed_values) | {key: value_text(station, key) for key in keys}
    return replace(station, confirmed_values=tuple(sorted(confirmed.items())))
