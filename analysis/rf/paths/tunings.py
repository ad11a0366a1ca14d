"""A radio with several channels, as the engine holds it: one *tuning* for each, which bears the station's name.

A tuning is a station on one channel. Tunings of one radio follow each other, the main one first, and never meet.
"""

from collections.abc import Iterable
from dataclasses import replace

from analysis.rf.inputs import Station

MAX_TUNINGS = 3000  # in one study; with a finder's candidates, their numbers must fit in STATION_BITS


def tunings(stations: Iterable[Station]) -> list[Station]:
    """The stations in order, each once for every channel. A receive frequency and an offset are the first's."""
    tuned = []
    for station in stations:
        if not station.other_channels or station.main_hz:
            tuned.append(station)
            continue
        main = replace(station, main_hz=(station.frequency_hz, station.listen_hz))
        plain = replace(main, rx_frequency_hz=None, rx_spacing_hz=None, offset_hz=0)
        tuned += [main, *(replace(plain, frequency_hz=hz, spacing_hz=step_hz) for hz, step_hz in station.channels[1:])]
    return tuned


def in_study_order(stations: Iterable[Station]) -> list[Station]:
    """The tunings by name, which settles every tie the same way whatever the order of the rows."""
    return tunings(sorted(stations, key=lambda station: station.name))
