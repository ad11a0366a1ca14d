"""The search for products made in transmitters."""

import numpy as np

from analysis.rf.mechanisms.mixing import mixes, spread_hz, variances_hz2, widest_spread_hz
from analysis.rf.mechanisms.transmitter_im import HIGHEST_ORDER, TransmitterIM, coupling_db, mix_db
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import NO_PATH_DB
from analysis.rf.search.frequency_index import FrequencyIndex
from analysis.rf.search.pool import Pool, product_cases
from analysis.rf.search.ranking import Ranking

_VICTIMS_AT_ONCE = 64  # their paths stay in the processor's cache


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


def find(pool: Pool, mechanism: TransmitterIM) -> None:
    receives, focus = pool.scene.receives, pool.scope.focus
    if (receives & focus).any():
        _find_at_focus(pool, mechanism, _Victims(pool, receives & focus))
    if (receives & ~focus).any():
        _find_at_others(pool, mechanism, _Victims(pool, receives & ~focus))


def _find_at_focus(pool: Pool, mechanism: TransmitterIM, victims: _Victims) -> None:
    """Any transmitters may take part, except the victim's own other variants."""
    strength_db = coupling_db(pool.scene)
    if pool.scope.alternatives:
        strength_db = np.where(_either(pool.scope.focus), -NO_PATH_DB, strength_db)
    for signals, probable, ranking in pool.passes(lambda leads: Ranking(strength_db, _either(leads))):
        _search(pool, mechanism, ranking, victims, signals, probable)


def _find_at_others(pool: Pool, mechanism: TransmitterIM, victims: _Victims) -> None:
    """The host or the leading contributor must be in focus, which narrows the search more than probability would."""
    focus = pool.scope.focus
    by_focus = Ranking(coupling_db(pool.scene), _either(focus), one_lead=~focus & pool.scope.alternatives)
    for signals, probable, ranking in pool.passes(lambda _: by_focus):
        _search(pool, mechanism, ranking, victims, signals, probable)


def _either(stations: Mask) -> Mask:
    """[host, contributor]: one of the two is among these."""
    return stations[:, None] | stations


def _search(
    pool: Pool, mechanism: TransmitterIM, ranking: Ranking, victims: _Victims, signals: int, probable: bool
) -> None:
    """A mix's first coefficient is the host's. The other signals are walked, and the victim is looked up."""
    scene = pool.scene
    mix_rows = mixes(scene, signals, HIGHEST_ORDER[signals])
    sizes = np.abs(mix_rows)
    fixed_db = mix_db(scene, mix_rows)[:, None] + mechanism.host_dbm(scene)  # [mix, host]
    no_tail = np.zeros(len(sizes), dtype=np.int64)
    for mix, host, *others in ranking.walk(sizes[:, 1:], no_tail, lambda: victims.easiest_dbm(probable) - fixed_db):
        pool.scope.tick()
        frequency_hz = mix_rows[mix, 0] * scene.carrier_hz[host]
        emitted_dbm = fixed_db[mix, host]
        for place, source in enumerate(others, start=1):
            frequency_hz += mix_rows[mix, place] * scene.carrier_hz[source]
            emitted_dbm += sizes[mix, place] * coupling_db(scene)[host, source]
        spread = None
        if widest_spread_hz(scene):
            spread = spread_hz(variances_hz2(scene)[sizes[mix], np.column_stack([host, *others])].sum(axis=1))
        for rows, victim in victims.index.near(frequency_hz, spread):
            strong = (
                emitted_dbm[rows] - scene.emission_to_receiver.total_db[host[rows], victim]
                >= victims.needed_dbm[victim]
            )
            rows, victim = rows[strong], victim[strong]
            if len(rows):
                sources = np.column_stack([source[rows] for source in (host, *others)])
                _offer(pool, mechanism, victim, sources, mix_rows[mix[rows]], probable)


def _offer(pool: Pool, mechanism: TransmitterIM, victim: Ints, found: Ints, coefficients: Ints, probable: bool) -> None:
    scene = pool.scene
    cases = product_cases(scene, victim, found, coefficients)
    level_dbm, host = mechanism.in_best_host(scene, cases)
    pool.offer(
        cases._replace(detail=host),
        level_dbm,
        (host == found[:, 0])  # each contributor's search may meet the product, and only its best host's counts
        & (np.abs(cases.frequency_hz - scene.listen_hz[victim]) <= scene.reach_hz[victim] + widest_spread_hz(scene))
        & scene.disturbs[found, victim[:, None]].all(axis=1)
        & pool.is_of_class(cases, probable),
    )
