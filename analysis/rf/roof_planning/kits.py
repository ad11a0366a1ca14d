"""Kits, the sets of filters that one radio may get, and what each would take off the interferers cured there."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple, cast, get_args

import numpy as np

from analysis.rf.equipment import Filter, FittedFilter, Parts
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.mechanisms.base import LEAST_PROBABILITY, is_probable
from analysis.rf.mechanisms.disturbance import Interferers
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.losses import Path, filter_losses_db, in_path, pass_frequency_hz, passes_all_channels
from analysis.rf.paths.scene import Scene
from analysis.rf.remedies.options import AIR_TRAFFIC_CONTROL, MAX_FILTERS, OTHER_TENANT, own_stations, part_burden
from analysis.rf.remedies.plans import Measure, MeasureKind
from analysis.rf.remedies.ranges import bearable_loss_db
from analysis.rf.remedies.rows import Rows
from analysis.rf.results import MECHANISMS
from analysis.rf.roof_planning.plans import Freedom
from analysis.rf.search.hits import MAX_SIGNALS

_BANDPASS_TYPES = 4  # the lightest of the catalogue
_FLOOR_DB = -12.0  # what lies further under the limit asks for no filter
_IN_RECEIVER = np.array([MECHANISM_BY_NAME[name].made_in_receiver for name in MECHANISMS])
_HELD = np.array([MECHANISM_BY_NAME[name].held_to_isolation for name in MECHANISMS])


class Routes(NamedTuple):
    """Interferers, once for each radio in which they are made. Stations are numbers in a scene."""

    parties: Ints  # the sources, then the victim
    times: Ints  # how often each party's own insertion loss comes off the level; 0 for the site
    site: Ints  # where a filter cures it
    excess_db: Floats
    part_db: Floats  # [route, part]: what one such filter at the site takes off
    share: Floats  # of the time that a receiver may be disturbed, up to 1
    alone: Mask  # it is a conflict by itself, once it is over the limit

    @property
    def victim(self) -> Ints:
        return self.parties[:, -1]

    def take(self, rows: Ints) -> "Routes":
        return Routes._make(column[rows] for column in self)

    def joined(self, more: "Routes") -> "Routes":
        return Routes._make(map(np.concatenate, zip(self, more, strict=True)))

    def renumbered(self, number: Ints) -> "Routes":
        """With other numbers for the scene's stations. All tunings of a radio then have one."""
        return self._replace(parties=number[self.parties], site=number[self.site])

    def harm(self, excess_db: Floats) -> Floats:
        """[route, kit]: a smooth guess at the part of its receiver's allowance that each uses. From 1 is too much."""
        under = self.share[:, None] * np.exp(0.35 * np.minimum(excess_db, 0.0))
        harm: Floats = under + self.alone[:, None] * (excess_db > 0) * (1 + excess_db / 10)
        return harm


def can_conflict_alone(scene: Scene, rows: Interferers) -> Mask:
    alone: Mask = _HELD[rows.mechanism] | is_probable(rows.probability, scene.criteria)
    return alone


class Kits:
    """Up to two bandpass filters, or three of a type; or an isolator or a crystal filter, with one or none.

    Kits are numbered by burden, and the first is empty.
    """

    def __init__(self, snapshot: Snapshot, parts: Parts, channels_hz: Iterable[int], freedom: Freedom) -> None:
        # A measured filter is one specimen, tuned to its own channel.
        stock = sorted((one for one in parts.filters if not one.loss_sweep and one.kind != "combiner"), key=part_burden)
        bandpass = [one for one in stock if one.kind == "bandpass"][:_BANDPASS_TYPES]
        others = [one for kind in ("isolator", "crystal") for one in [p for p in stock if p.kind == kind][:1]]
        singles: list[tuple[Filter, ...]] = [(), *((one,) for one in bandpass)]
        kits = [*singles, *combinations_with_replacement(bandpass, 2), *((one,) * 3 for one in bandpass)]
        kits += [(*kit, one) for one in others for kit in singles]
        kits = [kit for kit in kits if sum(one.insertion_loss_db for one in kit) <= freedom.max_added_loss_db + 1e-9]
        self.filters = sorted(kits, key=lambda kit: sum(map(part_burden, kit)))
        self._parts = [*bandpass, *others]
        counts = [[kit.count(part) for kit in self.filters] for part in self._parts]
        self.counts: Floats = np.array(counts, dtype=np.float64).reshape(len(self._parts), len(kits))  # [part, kit]
        self.insertion_db: Floats = np.array([part.insertion_loss_db for part in self._parts]) @ self.counts
        # What each part, and each kit, takes off a station's own signal in both directions.
        self.part_through_db: Floats = np.array([one.insertion_loss_db * (one in bandpass) for one in self._parts])
        self.through_db: Floats = (self.part_through_db @ self.counts).round(6)
        of_one_type = [len(set(kit)) <= 1 for kit in self.filters]
        self.steps_db: Floats = _thinned(np.unique(self.through_db[of_one_type]))
        self._own, self._own_only = own_stations(snapshot), freedom.own_stations_only
        self._criteria = snapshot.criteria

        used = ((*one.used_hz, one.frequency_hz + one.offset_hz) for one in snapshot.stations)
        offsets_hz = {0, *(one.offset_hz for one in snapshot.stations if one.proposed)}
        free = (hz + offset_hz for hz in channels_hz for offset_hz in offsets_hz)
        self._hz: Ints = np.unique([*(hz for some in used for hz in some), *free])
        plain = replace(snapshot.stations[0], rx_frequency_hz=None, other_channels=())
        tuned = [replace(plain, frequency_hz=hz) for hz in self._hz.tolist()]
        shape = len(tuned), len(tuned), len(self._parts)
        self._loss_db = {path: np.zeros(shape, dtype=np.float32) for path in get_args(Path)}  # [pass, signal, part]
        for number, part in enumerate(self._parts):
            fitted = [replace(one, filters=(FittedFilter(filter=part),)) for one in tuned]
            for path, table in self._loss_db.items():
                table[..., number] = filter_losses_db(fitted, path, self._hz[None])

    def measure(self, station: Station, part: Filter) -> Measure:
        """Fitting one filter to a station, with its burden as the remedies weigh it."""
        weight = 1.0 if station.name in self._own else AIR_TRAFFIC_CONTROL if station.service == "atc" else OTHER_TENANT
        return Measure(
            kind=cast(MeasureKind, part.kind),
            station=station.name,
            filter=FittedFilter(filter=part),
            burden=round(weight * part_burden(part), 3),
            relative_cost=part.relative_cost,
        )

    def burdens(self, stations: Sequence[Station]) -> Floats:
        """[station, kit], and infinite where the station may not take the kit."""
        each = [[self.measure(station, part).burden for part in self._parts] for station in stations]
        burdens: Floats = np.array(each, dtype=np.float64).reshape(len(stations), -1) @ self.counts
        for number, station in enumerate(stations):
            barred = station.is_broadcaster or (self._own_only and station.name not in self._own)
            room = 0 if barred else max(MAX_FILTERS - len(station.filters), 0)
            burdens[number, self.counts.sum(axis=0) > room] = np.inf
            for path, bearable_db in bearable_loss_db(station, self._criteria).items():
                loss_db = np.array([one.insertion_loss_db * in_path(one, path) for one in self._parts]) @ self.counts
                burdens[number, loss_db > bearable_db + 1e-9] = np.inf
            for place, part in enumerate(self._parts if station.other_channels else ()):
                if not passes_all_channels(FittedFilter(filter=part), station):
                    burdens[number, self.counts[place] > 0] = np.inf
        return burdens

    def no_routes(self) -> Routes:
        parties, none = np.zeros((0, MAX_SIGNALS + 1), dtype=np.int64), np.zeros(0)
        return Routes(parties, parties, parties[:, 0], none, np.zeros((0, len(self._parts))), none, none > 0)

    def routes(self, scene: Scene, interferers: Interferers, above_db: Floats | float = _FLOOR_DB) -> Routes:
        """The routes whose excess is above a floor, which may be given for each interferer."""
        kept = np.flatnonzero(interferers.excess_db > above_db)
        floor_db, found = np.broadcast_to(above_db, interferers.excess_db.shape)[kept], interferers.take(kept)
        rows = Rows.of(found.mechanism, found.cases)
        by_route_db = np.full(rows.coefficients.shape, -np.inf)
        by_route_db[:, 0] = found.excess_db
        in_host = rows.mechanism == MECHANISMS.index("transmitter_im")
        by_route_db[in_host] = rows.take(np.flatnonzero(in_host)).excess_db(scene)
        row, route = np.nonzero(by_route_db > floor_db[:, None])
        parties, sizes, in_host = rows.parties[row], np.abs(rows.coefficients[row]), in_host[row]
        victim, each = parties[:, -1], np.arange(len(row))

        in_receiver = _IN_RECEIVER[rows.mechanism[row]]
        for place in np.flatnonzero(rows.mechanism[row] == MECHANISMS.index("spurious")).tolist():
            finding = rows.finding(row.item(place), 0, scene.stations)
            in_receiver[place] = finding.work_site.station is finding.victim
        site = np.where(in_receiver, victim, parties[each, route])
        times = np.column_stack([sizes, np.ones_like(victim)])
        times[each, np.where(in_receiver, -1, route)] = 0

        paths: tuple[Path, ...] = "transmit", "receive"
        passed_hz = ([pass_frequency_hz(one, path) for one in scene.stations] for path in paths)
        sent, heard = (np.searchsorted(self._hz, hz) for hz in passed_hz)
        carrier, listen = np.searchsorted(self._hz, scene.carrier_hz), np.searchsorted(self._hz, scene.listen_hz)
        part_db = self._loss_db["transmit"][sent[site], listen[victim]] * ~in_receiver[:, None]
        inward: tuple[tuple[Path, Mask, Ints], ...] = ("receive", in_receiver, heard), ("reverse", in_host, sent)
        for path, among, tuning in inward:
            some = np.flatnonzero(among)
            losses_db = self._loss_db[path][tuning[site[some], None], carrier[parties[some, :-1]]]
            part_db[some] += np.einsum("rs,rsp->rp", times[some, :-1], losses_db)
        allowed = max(scene.criteria.conflict_probability, LEAST_PROBABILITY)
        alone = can_conflict_alone(scene, found)[row]
        share = np.where(alone, 1.0, np.minimum((found.probability * found.weight)[row] / allowed, 1.0))
        return Routes(parties, times, site, by_route_db[row, route], part_db.astype(np.float64), share, alone)


def _thinned(losses_db: Floats) -> Floats:
    """Of losses that are less than half a decibel apart, the greatest."""
    thinned: Floats = losses_db[(np.diff(losses_db, append=np.inf) >= 0.5) | (losses_db == 0)]
    return thinned


def summed_by(keys: Ints, values: Floats) -> tuple[Ints, Floats]:
    """The distinct keys, and for each the sum of its rows of values."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return distinct, np.add.reduceat(values[order], starts) if len(keys) else values
