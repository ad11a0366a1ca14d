"""Isolation, one pair of stations and one frequency at a time."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import cos, hypot, log, log10, pi, sqrt


def carrier(station):
    return station.frequency_hz + station.offset_hz


def listens_on(station):
    return station.rx_frequency_hz or station.frequency_hz


def on_each_channel(station):
    """A radio with several channels, once for each. `whole` is the radio itself."""
    if not station.other_channels:
        return [station]
    kind = dataclass(frozen=True, kw_only=True)(type("Tuned", (type(station),), {"whole": station}))
    first = kind(**vars(station))
    plain = replace(first, rx_frequency_hz=None, rx_spacing_hz=None, offset_hz=0)
    return [first, *(replace(plain, frequency_hz=hz, spacing_hz=spacing) for hz, spacing in station.other_channels)]


def filters_loss(station, frequency, direction):
    """Filters are tuned to the first channel. One that takes over 1 dB more off another has only its insertion loss."""
    whole, loss = getattr(station, "whole", station), 0
    tuned = {"in": listens_on(whole), "out": whole.frequency_hz, "back": whole.frequency_hz}
    for fitted in station.filters:
        part = fitted.filter
        own = [filter_loss(fitted, tuned[way], hz, way) for hz, _ in whole.other_channels for way in ("in", "out")]
        if max(own, default=0) > part.insertion_loss_db + 1 and not part.loss_sweep:
            loss += 0 if part.kind == "crystal" and direction != "in" else part.insertion_loss_db
        else:
            loss += filter_loss(fitted, tuned[direction], frequency, direction)
    return loss


def look_up(curve, offset):
    offset = abs(offset)
    if offset <= curve[0][0]:
        return curve[0][1]
    for (x0, y0), (x1, y1) in pairwise(curve):
        if offset <= x1:
            return y0 + (y1 - y0) * log(offset / x0) / log(x1 / x0)
    return curve[-1][1]


def swept(sweep, frequency):
    """The measured loss, or None outside the sweep."""
    for (x0, y0), (x1, y1) in pairwise(sweep):
        if x0 <= frequency <= x1:
            return y0 + (y1 - y0) * (frequency - x0) / (x1 - x0)
    return None


def free_space(feet, frequency):
    return 36.58 + 20 * log10(frequency / 1e6) + 20 * log10(feet / 5280)


def coupling(across, up, frequency):
    """The field from one dipole in another, as a ratio of voltages."""
    distance = hypot(across, up)
    waves = 299_792_458 / 0.3048 / frequency / distance
    sine, cosine = up / distance, across / distance
    pattern = (cos(pi / 2 * sine) / cosine) ** 2 if cosine > 1e-6 else 0
    return hypot(0.1305 * waves * pattern, 0.045 * waves**2 * sine)


def with_reflection(across, up, detour, frequency):
    reflects = 1 - 0.6 * log(min(max(across, 500), 1000) / 500) / log(2)
    return -20 * log10(coupling(across, up, frequency) + reflects * coupling(across, up + detour, frequency))


def filter_loss(fitted, tuned, frequency, direction):
    part = fitted.filter
    if part.kind in ("crystal", "attenuator") and direction != "in":
        return 0
    if part.loss_sweep and (part.kind != "isolator" or direction == "out"):
        measured = swept(part.loss_sweep, frequency)
        return min(db for _, db in part.loss_sweep) if measured is None else measured
    if part.kind == "isolator":
        return {"out": part.insertion_loss_db, "back": part.reverse_loss_db, "in": 0}[direction]
    rejection = 0
    if part.kind == "notch":
        tunable = fitted.notch_hz and abs(fitted.notch_hz - tuned) >= part.min_notch_offset_hz
        if tunable and abs(frequency - fitted.notch_hz) <= part.rejection_db[-1][0]:
            rejection = look_up(part.rejection_db, frequency - fitted.notch_hz)
    elif part.kind == "bandpass" and any(abs(frequency / (odd * tuned) - 1) <= 0.05 for odd in range(3, 60, 2)):
        rejection = 0
    elif part.unloaded_q:
        loaded_q = part.unloaded_q * (1 - 10 ** (-part.insertion_loss_db / 20))
        rejection = 10 * log10(1 + (loaded_q * (frequency / tuned - tuned / frequency)) ** 2)
        rejection = min(rejection, 35 - part.insertion_loss_db)
    elif part.rejection_db and abs(frequency - tuned) >= part.rejection_db[0][0]:
        rejection = look_up(part.rejection_db, frequency - tuned)
    return part.insertion_loss_db + rejection


def cable_loss(station, frequency):
    if not station.cable or not station.cable_length_ft:
        return 0
    low, high = station.cable.loss_150_mhz_db_per_100_ft, station.cable.loss_450_mhz_db_per_100_ft
    slope = (high - low) / (sqrt(450) - sqrt(150))
    return max(0, low + slope * (sqrt(frequency / 1e6) - sqrt(150))) * station.cable_length_ft / 100


def preselector(victim, frequency):
    radio = victim.radio
    low, high = min(radio.band_low_hz, listens_on(victim)), max(radio.band_high_hz, listens_on(victim))
    outside = max(low - frequency, frequency - high)
    if outside <= 0 or not radio.preselector_db or outside < radio.preselector_db[0][0]:
        return 0
    return look_up(radio.preselector_db, outside)


class Paths:
    def __init__(self, snapshot):
        self.allowance = snapshot.criteria.allowance_db
        self.cautious = snapshot.criteria.isolation_model == "cautious"
        self.pairs = {frozenset((pair.antenna_a, pair.antenna_b)): pair for pair in snapshot.pairs}
        self.remembered = {}

    def spacing(self, a, b):
        """(straight-line, vertical) feet, or None."""
        one, other = a.antenna, b.antenna
        if one.name == other.name:
            return 0, 0
        rise = 0
        if one.height_ft is not None and other.height_ft is not None:
            rise = one.height_ft - other.height_ft
            if one.ground_elevation_ft is not None and other.ground_elevation_ft is not None:
                rise += one.ground_elevation_ft - other.ground_elevation_ft
        pair = self.pairs.get(frozenset((one.name, other.name)))
        if pair and pair.distance_ft is not None:
            return pair.distance_ft, min(abs(rise), pair.distance_ft)
        if one.east_ft is None or other.east_ft is None:
            return None
        return hypot(one.east_ft - other.east_ft, one.north_ft - other.north_ft, rise), abs(rise)

    def space(self, a, b, frequency):
        pair = self.pairs.get(frozenset((a.antenna.name, b.antenna.name)))
        if pair and swept(pair.isolation_sweep, frequency) is not None:
            return swept(pair.isolation_sweep, frequency)
        if pair and pair.isolation_db is not None:
            return pair.isolation_db
        if a.antenna.name == b.antenna.name:
            return min(
                max([0] + [one.filter.reverse_loss_db for one in station.filters if one.filter.kind == "combiner"])
                for station in (a, b)
            )
        if self.spacing(a, b) is None:
            return min(db for _, db in pair.isolation_sweep) if pair and pair.isolation_sweep else None
        distance, rise = self.spacing(a, b)
        if distance == 0:
            return 0
        mhz = frequency / 1e6
        free = free_space(distance, frequency)
        isolation = max(free, min(70, 45 + 40 * log10(distance * mhz / (25 * 130))))
        if rise < distance:
            sine = rise / distance
            isolation = min(isolation, free - 40 * log10(cos(pi / 2 * sine) / sqrt(1 - sine**2)))
        if self.cautious:
            masts = a.antenna.mast_ft, b.antenna.mast_ft
            detour = 12 if None in masts else 2 * min(masts)
            isolation = min(isolation, with_reflection(sqrt(distance**2 - rise**2), rise, detour, frequency))
        gain = max(0, a.antenna.gain_dbi - 2.15) + max(0, b.antenna.gain_dbi - 2.15)
        return max(0, isolation - gain - self.allowance)

    def between(self, a, leaving, b, entering, frequency):
        """From radio a to radio b, or None. Directions are "out", "back" (into a transmitter) and "in"."""
        key = a.name, leaving, b.name, entering, frequency
        if key not in self.remembered:
            loss = self.space(a, b, frequency)
            if loss is not None:
                for station, direction in (a, leaving), (b, entering):
                    loss += filters_loss(station, frequency, direction)
                    if a.antenna.name != b.antenna.name:
                        loss += cable_loss(station, frequency)
            self.remembered[key] = loss
        return self.remembered[key]
