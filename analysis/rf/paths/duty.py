"""How much of the time a transmitter is on the air."""

import re

from analysis.rf.inputs import Criteria, Station

_WORD = re.compile(r"[a-z]+")
_CONTINUOUS_WORDS = frozenset(("atis", "datis", "awos", "asos", "awss", "volmet", "weather", "wx"))
_BROADCAST_AND_NAVAIDS_HZ = range(87_500_000, 117_975_000)
_GLIDE_SLOPE_HZ = range(328_600_000, 335_400_001)


def duty_cycle(station: Station, criteria: Criteria) -> float:
    """The stated figure; failing that, 1 for ATIS, weather, broadcast and navigation aids, or an airport default."""
    if station.duty_cycle is not None:
        return station.duty_cycle
    sent_hz = (
        station.main_hz[0] if station.main_hz else station.frequency_hz,
        *(hz for hz, _ in station.other_channels),
    )
    always_on = (
        station.is_broadcaster
        or any(int(hz) in _BROADCAST_AND_NAVAIDS_HZ or int(hz) in _GLIDE_SLOPE_HZ for hz in sent_hz)
        or not _CONTINUOUS_WORDS.isdisjoint(_WORD.findall(f"{station.name} {station.call_sign}".lower()))
    )
    if always_on:
        return 1.0
    return criteria.atc_duty_cycle if station.service == "atc" else criteria.duty_cycle
