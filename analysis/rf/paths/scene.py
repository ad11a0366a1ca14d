"""An airport's stations as arrays, with the paths between them as matrices that are worked out on first use."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from analysis.rf.equipment import Radio
from analysis.rf.inputs import AntennaPair, Criteria, Station
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.coverage import signal_to_spare_db
from analysis.rf.paths.duty import duty_cycle
from analysis.rf.paths.losses import Path, cable_losses_db, curve_db, filter_losses_db
from analysis.rf.paths.propagation import Geometry

T = TypeVar("T")
Matrix = TypeVar("Matrix", Floats, Mask)

# A path that is unknown, or that the method leaves out. Finite, so that no sum of levels can give a NaN.
NO_PATH_DB = 10_000.0


class Link(NamedTuple):
    """The losses from one radio to another, indexed [sender, taker]."""

    sender_db: Floats  # cable and filters
    space_db: Floats  # from antenna to antenna, or through the combiner on a shared one
    taker_db: Floats
    total_db: Floats
    frequency_hz: Ints


class Scene:
    """The stations of one study, numbered in the order given."""

    def __init__(
        self,
        stations: Sequence[Station],
        pairs: Sequence[AntennaPair],
        criteria: Criteria,
        *,
        alternatives: int = 0,
        listeners: Mask | None = None,
        at_worst: bool = False,
    ) -> None:
        """The last `alternatives` stations are variants of one station, with no path between them.

        A station counts on its own channel alone, so give it the `tunings` of those that have several.

        With `listeners`, only what reaches those is sought. Receivers with an IF stay, since their oscillators leak.
        `at_worst` is as in Geometry.
        """
        self._first_alternative = len(stations) - alternatives
        self.stations = stations
        self.pairs = pairs
        self.criteria = criteria
        self.derived: dict[object, Any] = {}  # see once_per_scene
        self.size = len(stations)
        self.names = [station.name for station in stations]
        self.has_tunings = any(station.main_hz for station in stations)
        self._nothing_db = np.broadcast_to(0.0, (self.size, self.size))
        self._has_feeds = any(station.filters or station.cable for station in stations)
        self.geometry = Geometry([station.antenna for station in stations], pairs, criteria, at_worst=at_worst)
        self.channel_hz = _ints([station.frequency_hz for station in stations])
        self.carrier_hz = self.channel_hz + _ints([station.offset_hz for station in stations])
        self.listen_hz = _ints([station.listen_hz for station in stations])
        self.reach_hz = _ints([station.rx_spacing_hz or station.spacing_hz for station in stations]) // 2
        self.transmits: Mask = np.array([station.transmits for station in stations], dtype=bool)
        self.receives: Mask = np.array([station.receives for station in stations], dtype=bool)
        if listeners is not None:
            self.receives &= listeners | np.array([bool(station.radio.if_hz) for station in stations], dtype=bool)
        power_w = np.array([station.power_w or 0.0 for station in stations], dtype=np.float64)
        self.powered: Mask = self.transmits & (power_w > 0)
        self.power_dbm: Floats = np.full(self.size, -NO_PATH_DB)
        self.power_dbm[self.powered] = 30 + 10 * np.log10(power_w[self.powered])

        # Hashing a radio's curves is slow, and most stations hold the very same object.
        objects = {id(station.radio): station.radio for station in stations}
        numbers: dict[Radio, int] = {}
        number_of = {key: numbers.setdefault(radio, len(numbers)) for key, radio in objects.items()}
        self.radios = list(numbers)
        self.radio_number = _ints([number_of[id(station.radio)] for station in stations])

    @cached_property
    def owner(self) -> Ints:
        """For each tuning, the number of its radio's first. Any other station has its own number."""
        if not self.has_tunings:
            return np.arange(self.size)
        first: dict[str, int] = {}
        return _ints([first.setdefault(name, number) for number, name in enumerate(self.names)])

    @cached_property
    def apart(self) -> Mask:
        """The pairs of two radios. One radio is on one channel at a time, and does not listen while it sends."""
        apart: Mask = self.owner[:, None] != self.owner
        return apart

    def of_radios(self, tuned: Mask) -> Mask:
        """Every tuning of the radios of which some tuning is marked."""
        return np.isin(self.owner, self.owner[tuned])

    def names_of(self, numbers: Ints) -> tuple[str, ...]:
        """Each name once, in the order given."""
        return tuple(dict.fromkeys(self.names[number] for number in numbers.tolist()))

    def highest_by_name(self, values: Floats) -> dict[str, float]:
        """For each station, the highest of its tunings' values."""
        highest = values.copy()
        np.maximum.at(highest, self.owner, values)
        return dict(zip(self.names, highest[self.owner].tolist(), strict=True))

    def by_station(self, matrix: Matrix, among_tunings: np.ufunc = np.fmin) -> Matrix:
        """A matrix of tunings as one of stations. Each cell takes the least of its tunings', or as is asked."""
        if not self.has_tunings:
            return matrix
        first = np.unique(self.owner)
        return cast(Matrix, among_tunings.reduceat(among_tunings.reduceat(matrix, first, axis=0), first, axis=1))

    def figure(self, of: Callable[[Radio], float]) -> Floats:
        """One figure of each station's radio."""
        return np.array([of(radio) for radio in self.radios], dtype=np.float64)[self.radio_number]

    def by_radio(self, stations: Ints) -> Iterator[tuple[Radio, Ints]]:
        """Each type of radio, with the places in `stations` that have it."""
        numbers = self.radio_number[stations]
        for number, radio in enumerate(self.radios):
            if len(places := np.flatnonzero(numbers == number)):
                yield radio, places

    def noise_dbc(self, source: Ints, victim: Ints) -> Floats:
        return self._curve(lambda radio: radio.noise_dbc, source, self.carrier_hz[source] - self.listen_hz[victim])

    def tolerated_dbm(self, source: Ints, victim: Ints) -> Floats:
        return self._curve(lambda radio: radio.tolerated_dbm, victim, self.carrier_hz[source] - self.listen_hz[victim])

    def _curve(self, curve_of: Callable[[Radio], Any], stations: Ints, offset_hz: Ints) -> Floats:
        values_db = np.empty(len(stations))
        for radio, places in self.by_radio(stations):
            values_db[places] = curve_db(curve_of(radio), offset_hz[places])
        return values_db

    def on_different_channels(self, sources: Ints) -> Mask:
        """For each row of two or three stations, whether they are as many radios on as many channels."""
        differ = _all_differ(self.channel_hz[sources].T)
        return differ & _all_differ(self.owner[sources].T) if self.has_tunings else differ

    @cached_property
    def listening_hz(self) -> tuple[int, int]:
        """The lowest and the highest frequency that any receiver hears."""
        listen_hz, reach_hz = self.listen_hz[self.receives], self.reach_hz[self.receives]
        return (int((listen_hz - reach_hz).min()), int((listen_hz + reach_hz).max())) if len(listen_hz) else (0, 0)

    @cached_property
    def duty(self) -> Floats:
        return np.array([duty_cycle(station, self.criteria) for station in self.stations], dtype=np.float64)

    @cached_property
    def duty_is_assumed(self) -> Mask:
        return np.array([station.duty_cycle is None for station in self.stations], dtype=bool)

    @cached_property
    def raised_db(self) -> Floats:
        """How far each receiver's coverage lifts its limit over its radio's threshold."""
        return np.fmax(signal_to_spare_db(self.stations, self.criteria), 0.0)

    @cached_property
    def limit_dbm(self) -> Floats:
        """The most that each receiver may get on its own channel."""
        return self.figure(lambda radio: radio.threshold_dbm) + self.raised_db

    @cached_property
    def on_channel(self) -> Mask:
        """[source, victim]: the source's channel or its offset carrier lies in the victim's channel."""
        low_hz, high_hz = self.listen_hz - self.reach_hz, self.listen_hz + self.reach_hz
        on_channel: Mask = (self.channel_hz[:, None] >= low_hz) & (self.channel_hz[:, None] <= high_hz)
        offset = np.flatnonzero(self.carrier_hz != self.channel_hz)
        on_channel[offset] |= (self.carrier_hz[offset, None] >= low_hz) & (self.carrier_hz[offset, None] <= high_hz)
        return on_channel

    @cached_property
    def disturbs(self) -> Mask:
        """[source, victim]: a transmitter off the channel of a receiver. A radio does not listen while it sends."""
        disturbs = self.transmits[:, None] & self.receives & ~self.on_channel
        np.fill_diagonal(disturbs, False)
        return disturbs & self.apart if self.has_tunings else disturbs

    @cached_property
    def can_mix(self) -> Mask:
        """Pairs of transmitters on different channels."""
        can_mix: Mask = self.channel_hz[:, None] != self.channel_hz
        can_mix[~self.transmits] = can_mix[:, ~self.transmits] = False
        return can_mix & self.apart if self.has_tunings else can_mix

    @cached_property
    def carrier_to_receiver(self) -> Link:
        return self._link("transmit", "receive", at_sender=True)

    @cached_property
    def carrier_to_transmitter(self) -> Link:
        return self._link("transmit", "reverse", at_sender=True)

    @cached_property
    def emission_to_receiver(self) -> Link:
        """For what a transmitter sends out on the receiver's own channel: noise, products and spurs."""
        return self._link("transmit", "receive", at_sender=False)

    @cached_property
    def leakage_to_receiver(self) -> Link:
        """For what a receiver's oscillator sends out on another receiver's channel."""
        return self._link("receive", "receive", at_sender=False)

    @cached_property
    def preselector_db(self) -> Floats:
        """[source, victim]: what the victim's own front end takes off a carrier outside its band."""
        if not self._outside_a_band.any():
            return self._nothing_db
        rejection_db = np.zeros((self.size, self.size))
        for radio, victims in self.by_radio(np.arange(self.size)):
            # A receiver tuned outside its type's band evidently covers that frequency too.
            low_hz = np.minimum(radio.band_low_hz, self.listen_hz[victims])
            high_hz = np.maximum(radio.band_high_hz, self.listen_hz[victims])
            sources = np.flatnonzero((self.carrier_hz < radio.band_low_hz) | (self.carrier_hz > radio.band_high_hz))
            carrier_hz = self.carrier_hz[sources, None]
            outside_hz = np.maximum(np.maximum(low_hz - carrier_hz, carrier_hz - high_hz), 0)
            outside_db = curve_db(radio.preselector_db, outside_hz, below=0.0)
            rejection_db[sources[:, None], victims] = outside_db * (outside_hz > 0)
        return rejection_db

    @cached_property
    def received_dbm(self) -> Floats:
        """[victim, source]: each off-channel carrier past the victim's filters and preselector."""
        level_dbm: Floats = np.subtract(self.power_dbm, self.carrier_to_receiver.total_db.T, order="C")
        if self._outside_a_band.any():
            level_dbm -= self.preselector_db.T
        level_dbm[~self.disturbs.T] = -NO_PATH_DB
        return level_dbm

    @cached_property
    def _outside_a_band(self) -> Mask:
        """The carriers that some type of radio here has a preselector against."""
        low_hz = max((radio.band_low_hz for radio in self.radios), default=0)
        high_hz = min((radio.band_high_hz for radio in self.radios), default=0)
        return (self.carrier_hz < low_hz) | (self.carrier_hz > high_hz)

    @cached_property
    def _space_at_carrier_db(self) -> Floats:
        return self._space_db(self.carrier_hz)

    @cached_property
    def _space_at_listen_db(self) -> Floats:
        simplex = np.array_equal(self.carrier_hz, self.listen_hz)
        return (self._space_at_carrier_db if simplex else self._space_db(self.listen_hz)).T

    def _space_db(self, frequency_hz: Ints) -> Floats:
        combiner_db = np.array([_port_to_port_db(station) for station in self.stations]) if self._has_feeds else None
        space_db = self.geometry.isolation_db(frequency_hz, combiner_db)
        space_db[~self.geometry.known] = NO_PATH_DB
        space_db[self._first_alternative :, self._first_alternative :] = NO_PATH_DB
        if self.has_tunings:
            space_db[~self.apart] = NO_PATH_DB
        return space_db

    def _link(self, sender_path: Path, taker_path: Path, *, at_sender: bool) -> Link:
        frequency_hz = self.carrier_hz if at_sender else self.listen_hz
        space_db = self._space_at_carrier_db if at_sender else self._space_at_listen_db
        shape = space_db.shape
        frequencies_hz = np.broadcast_to(frequency_hz[:, None] if at_sender else frequency_hz, shape)
        if not self._has_feeds:
            return Link(self._nothing_db, space_db, self._nothing_db, space_db, frequencies_hz)
        sender_db = np.broadcast_to(self._feed_db(sender_path, frequency_hz, own_frequency=at_sender), shape)
        taker_db = np.broadcast_to(self._feed_db(taker_path, frequency_hz, own_frequency=not at_sender), shape).T
        total_db = np.add(sender_db, space_db, out=np.empty_like(space_db))
        total_db += taker_db
        return Link(sender_db, space_db, taker_db, total_db, frequencies_hz)

    def _feed_db(self, path: Path, frequency_hz: Ints, *, own_frequency: bool) -> Floats:
        """[station, other]: the station's cable and filters, at its own frequency or at the other's."""
        at_hz = frequency_hz[:, None] if own_frequency else frequency_hz[None, :]
        # Radios on one antenna meet at its foot, so no cable lies between them.
        cables_db = np.where(self.geometry.shared, 0.0, cable_losses_db(self.stations, at_hz))
        cables_db += filter_losses_db(self.stations, path, at_hz)
        return cables_db


def once_per_scene(work_out: Callable[[Scene], T]) -> Callable[[Scene], T]:
    """Keep a function's result with the scene, like a cached property that is defined elsewhere."""

    @wraps(work_out)
    def kept(scene: Scene) -> T:
        if work_out not in scene.derived:
            scene.derived[work_out] = work_out(scene)
        result: T = scene.derived[work_out]
        return result

    return kept


def _all_differ(columns: Ints) -> Mask:
    differ: Mask = columns[0] != columns[1]
    if len(columns) == 3:
        differ &= (columns[0] != columns[2]) & (columns[1] != columns[2])
    return differ


def _port_to_port_db(station: Station) -> float:
    return max((one.filter.reverse_loss_db for one in station.filters if one.filter.kind == "combiner"), default=0.0)


def _ints(values: list[int]) -> Ints:
    return np.array(values, dtype=np.int64)
