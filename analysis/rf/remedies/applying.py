"""Carries out measures on stations and on a snapshot."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce

from analysis.rf.errors import StudyError
from analysis.rf.inputs import AntennaPair, Snapshot, Station
from analysis.rf.remedies.plans import Measure, Plan


def apply_plan(snapshot: Snapshot, plan: Plan) -> Snapshot:
    return apply_measures(snapshot, plan.measures)


def apply_measures(snapshot: Snapshot, measures: Sequence[Measure]) -> Snapshot:
    """In a proposal, a changed incumbent counts as replaced, so that a study sees what it does to third parties."""
    names = {station.name for station in snapshot.stations}
    for measure in measures:
        if measure.station not in names:
            raise StudyError(f"The plan changes {measure.station}, which is not at this airport.")
    stations = with_measures(snapshot.stations, measures)
    replaced = {station.name: station for station in snapshot.replaced}
    if snapshot.is_proposal:
        for old, new in zip(snapshot.stations, stations, strict=True):
            if new is not old and not old.proposed:
                replaced.setdefault(old.name, old)
    # A study needs a replaced antenna's pairs for the airport as it is, and sets them aside itself afterwards.
    standing = {station.antenna.name for station in replaced.values() if station.antenna.located}
    pairs = unmoved_pairs(snapshot.pairs, [measure for measure in measures if measure.antenna not in standing])
    return replace(snapshot, stations=tuple(stations), replaced=tuple(replaced.values()), pairs=pairs)


def with_measures(stations: Iterable[Station], measures: Sequence[Measure]) -> list[Station]:
    changed = list(stations)
    names, antennas = {one.station for one in measures}, {one.antenna for one in measures}
    for place, station in enumerate(changed):
        if station.name in names or station.antenna.name in antennas:
            changed[place] = reduce(with_measure, (one for one in measures if touches(one, station)), station)
    return changed


def touches(measure: Measure, station: Station) -> bool:
    return station.antenna.name == measure.antenna if measure.spot else station.name == measure.station


def with_measure(station: Station, measure: Measure) -> Station:
    if measure.spot:
        antenna = station.antenna
        if (antenna.east_ft, antenna.north_ft) != measure.spot[:2]:
            antenna = replace(antenna, latitude=None, longitude=None)
        east_ft, north_ft, height_ft = measure.spot
        return replace(station, antenna=replace(antenna, east_ft=east_ft, north_ft=north_ft, height_ft=height_ft))
    if measure.filter:
        return replace(station, filters=(*station.filters, measure.filter))
    if measure.radio:  # a stated IM attenuation was the old radio's
        return replace(station, radio=measure.radio, im_attenuation_db=None)
    if measure.frequency_hz:
        return replace(station, frequency_hz=measure.frequency_hz, rx_frequency_hz=None, rx_spacing_hz=None)
    return replace(station, power_w=measure.power_w)


def unmoved_pairs(pairs: Iterable[AntennaPair], measures: Iterable[Measure]) -> tuple[AntennaPair, ...]:
    """What was surveyed or measured at an antenna's old spot says nothing of its new one."""
    moved = {measure.antenna for measure in measures if measure.spot}
    return tuple(pair for pair in pairs if pair.antenna_a not in moved and pair.antenna_b not in moved)
