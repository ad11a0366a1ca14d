"""The search for products made in receivers."""

import numpy as np

from analysis.rf.mechanisms.mixing import mixes, weights_db
from analysis.rf.mechanisms.receiver_im import HIGHEST_ORDER, conversion_db
from analysis.rf.paths.arrays import Floats, Ints, Mask, entries
from analysis.rf.search.frequency_index import FrequencyIndex
from analysis.rf.search.pool import Pool, product_cases
from analysis.rf.search.ranking import Ranking, Sieve


def find(pool: Pool) -> None:
    scene, focus = pool.scene, pool.scope.focus
    if not scene.receives.any():
        return
    last_party = scene.powered & ~focus if pool.scope.alternatives else scene.powered
    index = FrequencyIndex(last_party, scene.carrier_hz, int(scene.reach_hz[scene.receives].max()))

    def rank(leads: Mask) -> Ranking:
        """With the victim out of focus, the leading signal must be in it."""
        may_lead = np.tile(focus, (scene.size, 1))
        may_lead[focus] = leads
        return Ranking(scene.received_dbm, may_lead, one_lead=~focus & pool.scope.alternatives)

    for signals, probable, ranking in pool.passes(rank):
        _search(pool, ranking, index, signals, probable)


def _search(pool: Pool, ranking: Ranking, index: FrequencyIndex, signals: int, probable: bool) -> None:
    """All signals but the last are walked. The last must close the gap to the victim's frequency, and is looked up."""
    scene = pool.scene
    mix_rows = mixes(signals, HIGHEST_ORDER[signals], scene.carrier_hz[scene.powered], *scene.listening_hz)
    sizes = np.abs(mix_rows)
    fixed_db: Floats = conversion_db(scene)[sizes.sum(axis=1)] + weights_db(mix_rows)[:, None]
    needed_db = fixed_db

    def needed() -> Floats:
        nonlocal needed_db
        needed_db = pool.needed_dbm(probable) - fixed_db
        return needed_db

    for mix, victim, *head in ranking.walk(sizes[:, :-1], sizes[:, -1], needed, _sieve(pool, index, mix_rows)):
        pool.scope.tick()
        gap_hz = scene.listen_hz[victim]
        spare_db = -entries(needed_db, mix, victim)
        for place, source in enumerate(head):
            gap_hz -= mix_rows[:, place][mix] * scene.carrier_hz[source]
            spare_db += sizes[:, place][mix] * entries(scene.received_dbm, victim, source)
        tail = mix_rows[:, -1][mix]
        for rows, last in index.near(gap_hz / tail):
            here, times = victim[rows], tail[rows]
            strong = spare_db[rows] + np.abs(times) * entries(scene.received_dbm, here, last) >= 0
            heard = np.abs(gap_hz[rows] - times * scene.carrier_hz[last]) <= scene.reach_hz[here]
            found = np.flatnonzero(strong & heard)
            found = found[ranking.follows(here[found], last[found], head[-1][rows[found]])]
            rows, last = rows[found], last[found]
            if len(rows):
                sources = np.column_stack([*(source[rows] for source in head), last])
                cases = product_cases(scene, victim[rows], sources, mix_rows[mix[rows]])
                pool.offer(cases, pool.mechanism.level_dbm(scene, cases), pool.is_of_class(cases, probable))


def _sieve(pool: Pool, index: FrequencyIndex, mix_rows: Ints) -> Sieve | None:
    """Where many stations in focus have one carrier, as on a map of spots, one look-up serves for them all."""
    scene, focus = pool.scene, pool.scope.focus
    lead_hz = scene.carrier_hz[focus]
    if len(lead_hz) < 2 or (lead_hz != lead_hz[0]).any():
        return None

    def has_last_signal(mix: Ints, victim: Ints, second: Ints) -> Mask:
        lead_times, second_times, last_times = mix_rows[mix].T
        gap_hz = scene.listen_hz[victim] - lead_times * lead_hz[0] - second_times * scene.carrier_hz[second]
        possible: Mask = focus[victim] | index.has_near(gap_hz / last_times)  # a victim in focus has other leads
        return possible

    return has_last_signal
