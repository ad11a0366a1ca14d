"""Finds the station on file that a list's entry stands for, so that no radio is doubled."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sites.base.geometry import FEET_PER_MILE, MAX_MILES, Position, to_local_ft
from sites.base.values import parse_frequency
from sites.base.values.text import squashed
from sites.stations.fields import Placement, StationData
from sites.stations.places import Places
from sites.tables.formats.list_entries import Entry

SAME_SPOT_FT = 500  # licences give whole seconds, often read off a map
SAME_MAST_FT = 1500  # a broadcaster's position on file is seldom surveyed, and older lists use another datum
_EMERGENCY_HZ = (121_500_000, 243_000_000)  # every site has a radio of its own on these


class Match(NamedTuple):
    """A station on an entry's channel. Of two, the lesser is the better."""

    tentative: bool  # nothing but the channel says that they are one radio
    unnamed: bool  # it bears neither the entry's call sign nor its name
    distance_ft: float
    station_id: int


def apart_ft(position: Position | None, station: Placement, places: Places) -> float | None:
    """How far the station stands from a position, at the least. None if either is not known."""
    site = places.site_of(station)
    if position is None or site is None:
        return None
    return max(0, math.dist(to_local_ft(places.airport.origin, position), site[:2]) - site.doubt_ft)


def same_spot_ft(service: str) -> int:
    return SAME_MAST_FT if service == "broadcast" else SAME_SPOT_FT


def match_stations(entries: Iterable[Entry], stations: Mapping[int, StationData], places: Places) -> dict[str, Match]:
    """By key, each entry's station. A station's channel answers for one entry only, the best pairs first."""
    on_channel = defaultdict(list)
    for pk, station in stations.items():
        for channel in station.channels:
            on_channel[channel.carrier_hz].append(pk)
    pairs = []
    for entry in entries:
        hz = parse_frequency(entry.values["frequency_mhz"]).channel.carrier_hz
        pairs += [(match, hz, entry.key) for pk in on_channel[hz] if (match := _match(entry, pk, stations[pk], places))]
    matches: dict[str, Match] = {}
    taken = set()
    for match, hz, key in sorted(pairs):
        if key not in matches and (match.station_id, hz) not in taken:
            matches[key] = match
            taken.add((match.station_id, hz))
    return matches


def _match(entry: Entry, pk: int, station: StationData, places: Places) -> Match | None:
    values = entry.values
    if (values["role"] == "receiver") != (station.role == "receiver"):
        return None
    distance_ft = apart_ft(entry.position, station, places)
    is_near = distance_ft is not None and distance_ft <= same_spot_ft(values["service"])
    if distance_ft is None:  # of several entries, the one nearest to the airport is meant
        order_ft = math.hypot(*to_local_ft(places.airport.origin, entry.position)) if entry.position else math.inf
    else:
        order_ft = distance_ft
    names = {_call_sign(values["name"]), _call_sign(values.get("call_sign", ""))} - {""}
    if names & {_call_sign(text) for text in (station.call_sign, station.licence, station.name)}:
        return Match(False, False, order_ft, pk)
    if station.call_sign and values.get("call_sign"):  # another licence, or this one under an old call sign
        return Match(True, True, order_ft, pk) if is_near else None
    if is_near:
        return Match(False, True, order_ft, pk)
    if distance_ft is not None and distance_ft > MAX_MILES * FEET_PER_MILE:
        return None
    if station.channel.carrier_hz in _EMERGENCY_HZ:
        return None
    # An airport has only one weather station or navigation aid on a channel.
    is_only_one = distance_ft is None and values.get("duty_cycle") == 1 and station.service in ("atc", "other")
    return Match(not is_only_one, True, order_ft, pk)


def _call_sign(text: str) -> str:
    """WLRN-FM and WLRN are one."""
    return squashed(re.sub(r"[- ](FM|LP)$", "", text, flags=re.I))
