"""Intermodulation made in a transmitter, the host, by the carriers that reach it (ASRI §2.3)."""

from functools import cached_property

import numpy as np

from analysis.rf.inputs import Station
from analysis.rf.mechanisms.mixing import TRANSMITTER_ORDERS, forms, weights_db
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import NO_PATH_DB, Scene
from analysis.rf.search.frequency_index import FrequencyIndex
from analysis.rf.search.hits import in_order
from analysis.rf.search.pool import Pool, product_hits
from analysis.rf.search.ranking import Ranking

TEST_ISOLATION_DB = 30.0  # at which IM attenuation is specified
EQUAL_WITHIN_DB = 5.0  # §2.3.1 takes two carriers as equal; a difference past this is added
_VICTIMS_AT_ONCE = 64  # their paths stay in the processor's cache


def im_attenuation_db(station: Station) -> float:
    return station.radio.im_attenuation_db if station.im_attenuation_db is None else station.im_attenuation_db


class Hosts:
    """The terms of a transmitter product's level."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        attenuation_db = np.array([im_attenuation_db(station) for station in scene.stations], dtype=np.float64)
        self.product_dbm = scene.power_dbm + TEST_ISOLATION_DB - attenuation_db
        # [host, contributor]: −C, the strength with which a carrier gets into the host.
        host_dbm, power_of_host = np.unique(scene.power_dbm, return_inverse=True)
        self.coupling_db = np.maximum(scene.power_dbm - (host_dbm[:, None] + EQUAL_WITHIN_DB), 0.0)[power_of_host]
        self.coupling_db -= scene.carrier_to_transmitter.total_db.T
        self.coupling_db[~scene.can_mix] = -NO_PATH_DB
        self.coupling_db[~scene.powered] = self.coupling_db[:, ~scene.powered] = -NO_PATH_DB

    @cached_property
    def outward_db(self) -> Floats:
        """[host, victim], with no path to a receiver on the host's own channel."""
        return np.where(self.scene.disturbs, self.scene.emission_to_receiver.total_db, NO_PATH_DB)

    def form_db(self, coefficients: Ints) -> Floats:
        order: Ints = np.abs(coefficients).sum(axis=1)
        return weights_db(coefficients) - self.scene.criteria.further_order_db * (order - 3)

    def levels(self, victim: Ints, sources: Ints, coefficients: Ints) -> tuple[Floats, Ints]:
        """Each product's level at its victim, in the host that makes it highest, and that host."""
        sizes = np.abs(coefficients)
        levels_dbm = self.product_dbm[sources] - self.scene.emission_to_receiver.total_db[sources, victim[:, None]]
        signals = sources.shape[1]
        for shift in range(1, signals):
            others = (np.arange(signals) - shift) % signals
            levels_dbm += sizes[:, others] * self.coupling_db[sources, sources[:, others]]
        best = np.arange(len(victim)), levels_dbm.round(9).argmax(axis=1)
        return levels_dbm[best] + self.form_db(coefficients), sources[best]


class _Victims:
    """Some receivers, and what a product must be to enter their lists."""

    def __init__(self, pool: Pool, members: Mask) -> None:
        scene = pool.scene
        self._pool, self._members = pool, members
        self.index = FrequencyIndex(members, scene.listen_hz, int(scene.reach_hz[members].max()))
        self.needed_dbm = np.full(scene.size, np.inf)  # at each victim, as last asked
        self._easiest_dbm = np.full(scene.size, np.inf)

    def easiest_dbm(self, probable: bool) -> Floats:
        """For each host, the level that must leave it to count at the victim that is easiest to reach."""
        needed_dbm = np.where(self._members, self._pool.needed_dbm(probable), np.inf)
        if np.array_equal(needed_dbm, self.needed_dbm):
            return self._easiest_dbm
        scene = self._pool.scene
        self.needed_dbm, self._easiest_dbm = needed_dbm, np.full(scene.size, np.inf)
        victims = np.flatnonzero(needed_dbm < np.inf)
        for start in range(0, len(victims), _VICTIMS_AT_ONCE):
            some = victims[start : start + _VICTIMS_AT_ONCE]
            leaving_dbm = scene.emission_to_receiver.total_db.T[some]
            leaving_dbm += needed_dbm[some, None]
            leaving_dbm[~scene.disturbs.T[some]] = np.inf
            np.minimum(self._easiest_dbm, leaving_dbm.min(axis=0), out=self._easiest_dbm)
        return self._easiest_dbm


def find(pool: Pool) -> None:
    receives, focus = pool.scene.receives, pool.scope.focus
    hosts = Hosts(pool.scene)
    if (receives & focus).any():
        _find_at_focus(pool, hosts, _Victims(pool, receives & focus))
    if (receives & ~focus).any():
        _find_at_others(pool, hosts, _Victims(pool, receives & ~focus))


def _find_at_focus(pool: Pool, hosts: Hosts, victims: _Victims) -> None:
    """Any transmitters may take part, except the victim's own other forms."""
    coupling_db = hosts.coupling_db
    if pool.scope.alternatives:
        coupling_db = np.where(_either(pool.scope.focus), -NO_PATH_DB, coupling_db)
    for signals, probable, ranking in pool.passes(lambda leads: Ranking(coupling_db, _either(leads))):
        _search(pool, hosts, ranking, victims, signals, probable)


def _find_at_others(pool: Pool, hosts: Hosts, victims: _Victims) -> None:
    """The host or the leading contributor must be in focus, which narrows the search more than probability would."""
    focus = pool.scope.focus
    by_focus = Ranking(hosts.coupling_db, _either(focus), one_lead=~focus & pool.scope.alternatives)
    for signals, probable, ranking in pool.passes(lambda _: by_focus):
        _search(pool, hosts, ranking, victims, signals, probable)


def _either(stations: Mask) -> Mask:
    """[host, contributor]: one of the two is among these."""
    return stations[:, None] | stations


def _search(pool: Pool, hosts: Hosts, ranking: Ranking, victims: _Victims, signals: int, probable: bool) -> None:
    """A form's first coefficient is the host's. The other signals are walked, and the victim is looked up."""
    scene = pool.scene
    form_rows = forms(signals, TRANSMITTER_ORDERS[signals], scene.carrier_hz[scene.powered], *scene.listening_hz)
    sizes = np.abs(form_rows)
    fixed_db = hosts.form_db(form_rows)[:, None] + hosts.product_dbm  # [form, host]
    no_tail = np.zeros(len(sizes), dtype=np.int64)
    for form, host, *others in ranking.walk(sizes[:, 1:], no_tail, lambda: victims.easiest_dbm(probable) - fixed_db):
        pool.scope.tick()
        frequency_hz = form_rows[form, 0] * scene.carrier_hz[host]
        emitted_dbm = fixed_db[form, host]
        for place, source in enumerate(others, start=1):
            frequency_hz += form_rows[form, place] * scene.carrier_hz[source]
            emitted_dbm += sizes[form, place] * hosts.coupling_db[host, source]
        for rows, victim in victims.index.near(frequency_hz):
            strong = (
                emitted_dbm[rows] - scene.emission_to_receiver.total_db[host[rows], victim]
                >= victims.needed_dbm[victim]
            )
            rows, victim = rows[strong], victim[strong]
            if len(rows):
                sources = np.column_stack([source[rows] for source in (host, *others)])
                _offer(pool, hosts, victim, sources, form_rows[form[rows]], probable)


def _offer(pool: Pool, hosts: Hosts, victim: Ints, found: Ints, coefficients: Ints, probable: bool) -> None:
    scene = pool.scene
    sources, coefficients = in_order(found, coefficients)
    level_dbm, host = hosts.levels(victim, sources, coefficients)
    hits = product_hits(scene, victim, sources, coefficients, level_dbm, host)
    pool.offer(
        hits,
        (host == found[:, 0])  # each contributor's search may meet the product, and only its best host's counts
        & (np.abs(hits.frequency_hz - scene.listen_hz[victim]) <= scene.reach_hz[victim])
        & scene.disturbs[sources, victim[:, None]].all(axis=1)
        & scene.on_different_channels(sources)
        & (pool.is_probable(hits.probability) == probable),
    )
