"""The use of a channel at other airports, in sentences and as JSON. It needs no database."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from analysis.rf.results import Reuse
from sites.base.radio import format_channel

REUSE_BASIS = (
    "The distance that two stations on one channel need is assumed: their aircraft are to be below each other's radio "
    "horizon. Where no coverage is stated, an enroute station counts as high and any other as low. A smaller coverage "
    "needs less. This is only ever a warning, and ASRI assigns the channel."
)


def nameless(reuse: Reuse) -> Reuse:
    """What anyone may know: that the channel is in use, and how far off."""
    return replace(reuse, airport="", station="", distance_nm=float(round(reuse.distance_nm)), needed_nm=math.nan)


def all_nameless(warnings: Iterable[Reuse]) -> tuple[Reuse, ...]:
    return tuple(dict.fromkeys(map(nameless, warnings)))


def place_words(reuse: Reuse) -> str:
    """Such as "at KMDW (Ramp 2), 13 NM away, where 29 NM are needed", with no more than the warning holds."""
    where = f"at {reuse.airport} ({reuse.station})" if reuse.airport else "at another airport"
    away = f"{where}, {reuse.distance_nm:,.0f} NM away"
    return away if math.isnan(reuse.needed_nm) else f"{away}, where {math.ceil(reuse.needed_nm):,} NM are needed"


def places_sentence(warnings: Sequence[Reuse]) -> str:
    """Where one channel is in use. Empty where it is not."""
    return f"In use {'; and '.join(map(place_words, warnings))}." if warnings else ""


def by_station_and_channel(warnings: Iterable[Reuse]) -> list[tuple[str, str, str]]:
    """(station, channel's name, sentence), in the order of each one's nearest warning."""
    groups: dict[tuple[str, str], list[Reuse]] = {}
    for one in warnings:
        groups.setdefault((one.own_station, format_channel((one.frequency_hz, one.spacing_hz))), []).append(one)
    return [(station, channel, places_sentence(its)) for (station, channel), its in groups.items()]


def sharing_words(shared_with: Sequence[str], warnings: Sequence[Reuse]) -> str:
    """What must be said with a channel that is not free."""
    shared = f"Shared with {', '.join(shared_with)} at this airport, and only one can send at a time."
    return f"{shared if shared_with else ''} {places_sentence(warnings)}".strip()


def reuse_to_json(reuse: Reuse) -> dict[str, Any]:
    """What is withheld is null."""
    return {
        "airport": reuse.airport or None,
        "station": reuse.station or None,
        "distance_nm": reuse.distance_nm,
        "needed_nm": None if math.isnan(reuse.needed_nm) else reuse.needed_nm,
        "own_station": reuse.own_station,
        "frequency_mhz": format_channel((reuse.frequency_hz, reuse.spacing_hz)),
    }
