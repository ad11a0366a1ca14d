"""Isolation as people ask for it: between two antennas, and between all the stations of an airport."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from analysis.rf.inputs import Snapshot
from analysis.rf.paths.arrays import Floats, Mask
from analysis.rf.paths.propagation import antenna_isolation_db, free_space_loss_db
from analysis.rf.paths.scene import NO_PATH_DB, Link, Scene
from analysis.rf.paths.tunings import tunings

__all__ = ["IsolationMatrices", "antenna_isolation_db", "free_space_loss_db"]


class IsolationMatrices:
    """Indexed [transmitter, other] in the order of the snapshot's stations. NaN is unknown or not applicable.

    For a radio with several channels, each figure is that of the channel which comes off worst.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._scene = Scene(tunings(snapshot.stations), snapshot.pairs, snapshot.criteria)
        self.names = tuple(station.name for station in snapshot.stations)
        self.distance_ft: Floats = self._scene.by_station(self._scene.geometry.distance_ft)
        self.vertical_ft: Floats = self._scene.by_station(self._scene.geometry.vertical_ft)
        self.rough: Mask = self._scene.by_station(self._scene.geometry.rough)
        self.surveyed: Mask = self._scene.by_station(self._scene.geometry.surveyed)
        self.shared_antenna: Mask = self._scene.by_station(self._scene.geometry.shared)

    @cached_property
    def horizontal_ft(self) -> Floats:
        return self._scene.by_station(self._scene.geometry.horizontal_ft)

    @cached_property
    def antenna_db(self) -> Floats:
        """From antenna to antenna, at the row's carrier."""
        return self._scene.by_station(self._scene.geometry.isolation_db(self._scene.carrier_hz))

    @cached_property
    def to_transmitter_db(self) -> Floats:
        """What a carrier loses on its way into another transmitter, with cables, filters and isolators."""
        return self._scene.by_station(self._total_db(self._scene.carrier_to_transmitter))

    @cached_property
    def to_transmitter_filters_db(self) -> Floats:
        """The same with no credit for isolators, as §1.6 counts it on a shared antenna."""
        stations = [
            replace(station, filters=tuple(one for one in station.filters if one.filter.kind != "isolator"))
            if station.filters
            else station
            for station in self._snapshot.stations
        ]
        scene = Scene(tunings(stations), self._snapshot.pairs, self._snapshot.criteria)
        return scene.by_station(self._total_db(scene.carrier_to_transmitter))

    @cached_property
    def carrier_db(self) -> Floats:
        """What a carrier loses on its way into a receiver."""
        return self._carrier_db[1]

    @cached_property
    def noise_db(self) -> Floats:
        """What a transmitter's noise loses on its way into a receiver."""
        return self._noise_db[1]

    @cached_property
    def required_carrier_db(self) -> Floats:
        """§1.6: the isolation that keeps a carrier from blocking the receiver, with the margin."""
        return self._carrier_db[0]

    @cached_property
    def _carrier_db(self) -> tuple[Floats, Floats]:
        scene = self._scene
        source, victim = np.nonzero(scene.disturbs & scene.powered[:, None])
        excess_db = np.full((scene.size, scene.size), np.nan)
        excess_db[source, victim] = scene.power_dbm[source] - scene.tolerated_dbm(source, victim)
        required_db: Floats = excess_db - scene.preselector_db + scene.criteria.margin_db
        return self._shortest(required_db, scene.carrier_to_receiver)

    @cached_property
    def required_noise_db(self) -> Floats:
        """§1.6: the isolation that keeps a transmitter's noise under the receiver's noise floor, with the margin."""
        return self._noise_db[0]

    @cached_property
    def _noise_db(self) -> tuple[Floats, Floats]:
        scene = self._scene
        source, victim = np.nonzero(scene.disturbs & scene.powered[:, None])
        noise_dbm = np.full((scene.size, scene.size), np.nan)
        noise_dbm[source, victim] = scene.power_dbm[source] + scene.noise_dbc(source, victim)
        required_db: Floats = noise_dbm - scene.figure(lambda radio: radio.noise_floor_dbm) + scene.criteria.margin_db
        return self._shortest(required_db, scene.emission_to_receiver)

    @cached_property
    def required_db(self) -> Floats:
        """For the noise or the carrier, whichever falls shorter."""
        return np.where(self._carrier_falls_shorter, self.required_carrier_db, self.required_noise_db)

    @cached_property
    def available_db(self) -> Floats:
        """What there is, to set against required_db."""
        return np.where(self._carrier_falls_shorter, self.carrier_db, self.noise_db)

    @cached_property
    def _carrier_falls_shorter(self) -> Mask:
        return self.required_carrier_db - self.carrier_db > self.required_noise_db - self.noise_db

    def _shortest(self, required_db: Floats, link: Link) -> tuple[Floats, Floats]:
        """By station, what is required and what there is, on the channels where that falls shortest."""
        scene, available_db = self._scene, self._total_db(link)
        if not scene.has_tunings:
            return required_db, available_db
        short_db = np.nan_to_num(required_db, nan=-NO_PATH_DB) - np.nan_to_num(available_db)
        place = np.unique(scene.owner, return_inverse=True)[1]
        is_worst = short_db == scene.by_station(short_db, np.fmax)[place[:, None], place]
        available_db = scene.by_station(np.where(is_worst, available_db, np.nan))
        is_worst &= ~(self._total_db(link) > available_db[place[:, None], place])
        return scene.by_station(np.where(is_worst, required_db, np.nan)), available_db

    def _total_db(self, link: Link) -> Floats:
        total_db = np.where(self._scene.geometry.known, link.total_db, np.nan)
        total_db[~self._scene.apart] = np.nan
        return total_db
