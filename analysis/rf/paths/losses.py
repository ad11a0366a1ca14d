"""What lies between a radio and its antenna: cable and filters, each at the frequency of the signal that passes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np

from analysis.rf.equipment import Cable, Curve, Filter, FittedFilter, Sweep
from analysis.rf.inputs import Station
from analysis.rf.paths.arrays import Floats, Ints

# Out of a transmitter, back into a transmitter, and into a receiver.
Path = Literal["transmit", "reverse", "receive"]

RESONATOR_CEILING_DB = 35.0  # ASRI §2.2.2
PASSBAND_DB = 1.0  # beyond its insertion loss, what a filter may take off a further channel of its radio
REENTRY_WIDTH = 0.05  # a quarter-wave cavity passes odd multiples of its frequency too, to within this fraction


def curve_db(
    curve: Curve, offset_hz: Floats | Ints, *, below: float | None = None, above: float | None = None
) -> Floats:
    """Interpolate against the logarithm of the offset. Past an end the curve is flat, or takes the value given."""
    if not curve:
        return np.zeros(np.shape(offset_hz))
    offsets_hz, values_db = np.array(curve, dtype=np.float64).T
    log_offset = np.log(np.maximum(np.abs(offset_hz), 1.0))
    values: Floats = np.interp(log_offset, np.log(np.maximum(offsets_hz, 1.0)), values_db, left=below, right=above)
    return values


def sweep_db(sweep: Sweep, frequency_hz: Floats | Ints, outside: float = np.nan) -> Floats:
    """A measured loss at some frequencies, and `outside` where they lie beyond what was measured."""
    swept_hz, losses_db = np.array(sweep, dtype=np.float64).T
    values: Floats = np.interp(frequency_hz, swept_hz, losses_db, left=outside, right=outside)
    return values


def cable_loss_db(cable: Cable | None, length_ft: float | None, frequency_hz: float) -> float:
    if cable is None or not length_ft:
        return 0.0
    per_100_ft = _between_150_and_450(cable.loss_150_mhz_db_per_100_ft, cable.loss_450_mhz_db_per_100_ft, frequency_hz)
    return float(per_100_ft) * length_ft / 100


def filter_loss_db(fitted: FittedFilter, pass_hz: int, frequency_hz: int, path: Path = "transmit") -> float:
    """The whole loss of one filter, tuned to pass_hz, for a signal on frequency_hz."""
    tuning_hz = np.array([pass_hz]), np.array([fitted.notch_hz or 0])
    return float(_filter_db(fitted.filter, path, *tuning_hz, np.array([frequency_hz]))[0])


def in_path(part: Filter, path: Path) -> bool:
    return part.kind != "isolator" if path == "receive" else part.kind not in ("crystal", "attenuator")


def can_be_tuned(notch: FittedFilter, pass_hz: int) -> bool:
    return bool(notch.notch_hz) and abs((notch.notch_hz or 0) - pass_hz) >= notch.filter.min_notch_offset_hz


def pass_frequency_hz(station: Station, path: Path) -> int:
    """On split frequencies a cavity is taken as a duplexer, with each side tuned to its own channel."""
    sent_hz, heard_hz = station.main_hz or (station.frequency_hz, station.listen_hz)
    return heard_hz if path == "receive" else sent_hz


def passes_all_channels(fitted: FittedFilter, station: Station) -> bool:
    """Whether the filter, tuned to the station's main channel, lets its others through. A measured one is as it is."""
    if not station.other_channels or fitted.filter.loss_sweep:
        return True
    paths: tuple[Path, ...] = ("transmit", "receive")
    return all(
        filter_loss_db(fitted, pass_frequency_hz(station, path), hz, path)
        <= fitted.filter.insertion_loss_db + PASSBAND_DB
        for path in paths
        for hz, _ in station.other_channels
    )


def credited_filters(station: Station) -> tuple[FittedFilter, ...]:
    """Its filters. One that would shut out one of its channels cannot be as listed, and has only its insertion loss."""
    if not station.other_channels:
        return station.filters
    return tuple(
        one if passes_all_channels(one, station) else FittedFilter(filter=_without_rejection(one.filter))
        for one in station.filters
    )


@lru_cache(maxsize=64)
def _without_rejection(part: Filter) -> Filter:
    return replace(part, rejection_db=(), unloaded_q=None)


def cable_losses_db(stations: Sequence[Station], frequencies_hz: Ints) -> Floats:
    """[station, frequency]. The frequencies are one row for all stations, or a column with one for each."""
    figures = np.zeros((len(stations), 2))
    for row, station in enumerate(stations):
        if (cable := station.cable) and station.cable_length_ft:
            hundreds = station.cable_length_ft / 100
            figures[row] = cable.loss_150_mhz_db_per_100_ft * hundreds, cable.loss_450_mhz_db_per_100_ft * hundreds
    return _between_150_and_450(figures[:, :1], figures[:, 1:], frequencies_hz)


def filter_losses_db(stations: Sequence[Station], path: Path, frequencies_hz: Ints) -> Floats:
    """As cable_losses_db. A cascade is the sum of its parts (ASRI §2.2.2)."""
    # By identity, since hashing a filter's curves is slow and most stations hold the very same object.
    credited = list(map(credited_filters, stations))
    parts = {id(fitted.filter): fitted.filter for filters in credited for fitted in filters}
    uses: dict[tuple[int, int], list[tuple[int, int, int]]] = defaultdict(list)
    for row, station in enumerate(stations):
        for place, fitted in enumerate(credited[row]):
            uses[place, id(fitted.filter)].append((row, pass_frequency_hz(station, path), fitted.notch_hz or 0))
    losses_db = np.zeros((len(stations), frequencies_hz.shape[1]))
    frequencies_hz = np.broadcast_to(frequencies_hz, losses_db.shape)
    for place, part in sorted(uses, key=lambda use: use[0]):
        rows, pass_hz, notch_hz = np.array(uses[place, part]).T
        losses_db[rows] += _filter_db(parts[part], path, pass_hz[:, None], notch_hz[:, None], frequencies_hz[rows])
    return losses_db


def _filter_db(part: Filter, path: Path, pass_hz: Ints, notch_hz: Ints, frequency_hz: Ints) -> Floats:
    offset_hz = frequency_hz - pass_hz
    if not in_path(part, path):
        return np.zeros(offset_hz.shape)
    if part.loss_sweep and not (part.kind == "isolator" and path == "reverse"):
        # Beyond the sweep nothing is known, so the filter gets no more credit than where it loses least.
        least_db = min(loss_db for _, loss_db in part.loss_sweep)
        return sweep_db(part.loss_sweep, np.broadcast_to(frequency_hz, offset_hz.shape), least_db)
    if part.kind == "isolator":
        return np.full(offset_hz.shape, part.reverse_loss_db if path == "reverse" else part.insertion_loss_db)
    if part.kind == "notch":
        tunable = (notch_hz > 0) & (np.abs(notch_hz - pass_hz) >= part.min_notch_offset_hz)
        loss_db: Floats = part.insertion_loss_db + tunable * curve_db(
            part.rejection_db, frequency_hz - notch_hz, above=0.0
        )
        return loss_db

    ratio = frequency_hz / pass_hz
    if part.unloaded_q:
        loaded_q = part.unloaded_q * (1 - 10 ** (-part.insertion_loss_db / 20))
        rejection_db = 10 * np.log10(1 + (loaded_q * (ratio - 1 / ratio)) ** 2)
        rejection_db = np.minimum(rejection_db, max(RESONATOR_CEILING_DB - part.insertion_loss_db, 0.0))
    else:
        # Held flat below its first point, a table would reject the pass frequency itself.
        rejection_db = curve_db(part.rejection_db, offset_hz, below=0.0)
    if part.kind == "bandpass" and ratio.max() > 2:
        odd = 2 * np.floor(ratio / 2) + 1
        rejection_db[(odd > 1) & (np.abs(ratio / odd - 1) <= REENTRY_WIDTH)] = 0.0
    return part.insertion_loss_db + rejection_db


def _between_150_and_450(at_150_db: float | Floats, at_450_db: float | Floats, frequency_hz: float | Ints) -> Floats:
    """Skin effect: the loss is linear in the square root of the frequency."""
    along = (np.sqrt(np.divide(frequency_hz, 150e6)) - 1) / (np.sqrt(3) - 1)
    loss_db: Floats = np.maximum(at_150_db + (at_450_db - at_150_db) * along, 0.0)
    return loss_db
