"""Intermodulation made in a transmitter, the host, by the carriers that reach it (ASRI §2.3)."""

import numpy as np

from analysis.rf.arrays import Floats, Ints, Mask
from analysis.rf.hits import in_order
from analysis.rf.inputs import Station
from analysis.rf.mixes import TRANSMITTER_ORDERS, forms, weights_db
from analysis.rf.pool import Pool, product_hits
from analysis.rf.scene import NO_PATH_DB, Scene
from analysis.rf.search import FrequencyIndex, Ranking

TEST_ISOLATION_DB = 30.0  # at which IM attenuation is specified
EQUAL_WITHIN_DB = 5.0  # §2.3.1 takes two carriers as equal; a difference past this is added


def im_attenuation_db(station: Station) -> float:
    return station.radio.im_attenuation_db if station.im_attenuation_db is None else station.im_attenuation_db


class Hosts:
    """The terms of a transmitter product's level."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        attenuation_db = np.array([im_attenuation_db(station) for station in scene.stations], dtype=np.float64)
        self.product_dbm = scene.power_dbm + TEST_ISOLATION_DB - attenuation_db
        stronger_db = np.maximum(scene.power_dbm - (scene.power_dbm[:, None] + EQUAL_WITHIN_DB), 0.0)
        mixes = scene.powered[:, None] & scene.powered & (scene.channel_hz[:, None] != scene.channel_hz)
        # [host, contributor]: −C, the strength with which a carrier gets into the host.
        self.coupling_db = stronger_db - scene.carrier_to_transmitter.total_db.T
        self.coupling_db[~mixes] = -NO_PATH_DB
        # [host, victim]
        self.outward_db = np.where(scene.disturbs, scene.emission_to_receiver.total_db, NO_PATH_DB)

    def form_db(self, coefficients: Ints) -> Floats:
        order: Ints = np.abs(coefficients).sum(axis=1)
        return weights_db(coefficients) - self.scene.criteria.further_order_db * (order - 3)

    def levels(self, victim: Ints, sources: Ints, coefficients: Ints) -> tuple[Floats, Ints]:
        """Each product's level at its victim, in the host that makes it highest, and that host."""
        sizes = np.abs(coefficients)
        levels_dbm = self.product_dbm[sources] - self.outward_db[sources, victim[:, None]]
        for shift in range(1, sources.shape[1]):
            others = np.roll(np.arange(sources.shape[1]), shift)
            levels_dbm += sizes[:, others] * self.coupling_db[sources, sources[:, others]]
        best = np.arange(len(victim)), levels_dbm.round(9).argmax(axis=1)
        return levels_dbm[best] + self.form_db(coefficients), sources[best]


def find(pool: Pool) -> None:
    scene, focus = pool.scene, pool.scope.focus
    hosts = Hosts(scene)
    for in_focus, victims in (True, scene.receives & focus), (False, scene.receives & ~focus):
        if not victims.any():
            continue
        index = FrequencyIndex(victims, scene.listen_hz, int(scene.reach_hz[victims].max()))
        coupling_db = hosts.coupling_db
        if in_focus and pool.scope.alternatives:
            coupling_db = np.where(focus[:, None] | focus, -NO_PATH_DB, coupling_db)
        ranking, ranked_for = None, None
        for signals in TRANSMITTER_ORDERS:
            for probable, leaders in pool.classes(signals):
                # With the victim out of focus, a contributor must be in it.
                leaders = leaders if in_focus else focus
                if ranking is None or ranked_for is None or not np.array_equal(leaders, ranked_for):
                    one_lead = ~focus & (pool.scope.alternatives and not in_focus)
                    ranking, ranked_for = Ranking(coupling_db, leaders[:, None] | leaders, one_lead=one_lead), leaders
                _search(pool, hosts, ranking, index, victims, signals, probable)


def _search(
    pool: Pool, hosts: Hosts, ranking: Ranking, index: FrequencyIndex, victims: Mask, signals: int, probable: bool
) -> None:
    scene = pool.scene
    form_rows = forms(signals, TRANSMITTER_ORDERS[signals], scene.carrier_hz[scene.powered], *scene.listening_hz)
    sizes = np.abs(form_rows)
    fixed_db = hosts.form_db(form_rows)[:, None] + hosts.product_dbm
    needed_dbm, easiest_dbm = np.full(scene.size, np.inf), np.full(scene.size, np.inf)

    def needed() -> Floats:
        """What would reach the victim that is easiest to reach from each host."""
        nonlocal needed_dbm, easiest_dbm
        if not np.array_equal(now_dbm := np.where(victims, pool.needed_dbm(probable), np.inf), needed_dbm):
            needed_dbm, easiest_dbm = now_dbm, (hosts.outward_db + now_dbm).min(axis=1)
        needed_db: Floats = easiest_dbm - fixed_db
        return needed_db

    for form, host, *others in ranking.walk(sizes[:, 1:], np.zeros(len(sizes), dtype=np.int64), needed):
        pool.scope.tick()
        frequency_hz = form_rows[form, 0] * scene.carrier_hz[host]
        emitted_dbm = fixed_db[form, host]
        for place, source in enumerate(others, start=1):
            frequency_hz += form_rows[form, place] * scene.carrier_hz[source]
            emitted_dbm += sizes[form, place] * hosts.coupling_db[host, source]
        for rows, victim in index.near(frequency_hz):
            strong = emitted_dbm[rows] - hosts.outward_db[host[rows], victim] >= needed_dbm[victim]
            rows, victim = rows[strong], victim[strong]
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
