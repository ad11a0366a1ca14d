"""A confirmation says that an unusual figure was checked. It names the figure, so it lapses when that changes."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from sites.base.values import format_number
from sites.base.values.patterns import regex
from sites.stations.fields import FIELDS, POSITION_COLUMNS, StationData

POSITION = "position"  # stands for both columns of a position
OWN_ANTENNA = "antenna"  # that it shares none, whatever its notes say
CONFIRMABLE = (POSITION, OWN_ANTENNA, *(key for key in FIELDS if FIELDS[key].limits and FIELDS[key].attribute == key))
# By field, the other column that holds a figure which an import assumed. It lapses as a confirmation does.
ASSUMED = {"power_w": "Assumed power (W)", "height_ft": "Assumed height (ft)"}
_SHARING = regex(
    r"(?<!no )(?<!not )(?:\b(?:shar(?:e[ds]?|ing)|same|common)\b.{0,12}\b(?:ant(?:s|ennae?s?)?|aerials?)\b"
    r"|\b(?:ant(?:s|ennae?s?)?|aerials?)\b.{0,8}(?<!not )shared|\b(?:combiner|[dm]\w+plexer|multicoupler))",
    re.I,
)


@lru_cache(maxsize=1024)
def speaks_of_sharing(text: str) -> bool:
    """Whether a note says that an antenna is shared."""
    return bool(_SHARING.search(text))


def is_assumed(station: StationData, key: str) -> bool:
    """Whether the station still has the figure that an import assumed for it."""
    return any(header == ASSUMED.get(key) and holds(station, key, text) for header, text in station.extra)


def _figures(station: StationData, key: str) -> list[float]:
    stated = (getattr(station, column) for column in (POSITION_COLUMNS if key == POSITION else [key]))
    return [figure for figure in stated if figure is not None]


def value_text(station: StationData, key: str) -> str:
    """The station's value as a confirmation names it, like "450" or "41.97 -87.9"."""
    return "own" if key == OWN_ANTENNA else " ".join(map(format_number, _figures(station, key)))


def holds(station: StationData, key: str, text: str) -> bool:
    """Whether this confirmation is of the value that the station has."""
    if key == OWN_ANTENNA:
        return text == value_text(station, key)
    try:
        named = [float(part) for part in text.split()]
    except ValueError:
        return False
    figures = _figures(station, key) if key in CONFIRMABLE else []
    return len(named) == len(figures) and all(map(math.isclose, named, figures))


def without_lapsed(station: StationData) -> StationData:
    lapsed = {header for key, header in ASSUMED.items() if not is_assumed(station, key)}
    if any(header in lapsed for header, _ in station.extra):
        station = replace(station, extra=tuple(pair for pair in station.extra if pair[0] not in lapsed))
    if not station.confirmed_values:
        return station
    kept = [key for key, text in station.confirmed_values if holds(station, key, text)]
    return confirming(replace(station, confirmed_values=()), kept)


def confirming(station: StationData, keys: Iterable[str]) -> StationData:
    """The station with these of its present values confirmed too."""
    confirmed = dict(station.confirmed_values) | {key: value_text(station, key) for key in keys}
    return replace(station, confirmed_values=tuple(sorted(confirmed.items())))
