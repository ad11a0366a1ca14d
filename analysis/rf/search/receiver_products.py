"""The search for products made in receivers."""

from collections.abc import Iterator

import numpy as np

from analysis.rf.mechanisms.mixing import mixes, spread_hz, variances_hz2, weights_db, widest_spread_hz
from analysis.rf.mechanisms.receiver_im import HIGHEST_ORDER, conversion_db
from analysis.rf.paths.arrays import Floats, Ints, Mask, entries
from analysis.rf.paths.scene import Scene
from analysis.rf.search.frequency_index import FrequencyIndex
from analysis.rf.search.pool import Pool, product_cases
from analysis.rf.search.ranking import Ranking, Sieve


class _LastSignals:
    """Looks up the signal that closes a product's gap to its victim's frequency."""

    def __init__(self, scene: Scene, members: Mask) -> None:
        self._scene = scene
        reach_hz, is_wide = int(scene.reach_hz[scene.receives].max()), variances_hz2(scene)[1] > 0
        self.narrow = FrequencyIndex(members & ~is_wide, scene.carrier_hz, reach_hz)
        self._wide = FrequencyIndex(members & is_wide, scene.carrier_hz, reach_hz) if is_wide.any() else None

    def near(self, gap_hz: Ints, tail: Ints, head: list[tuple[Ints, Ints]]) -> Iterator[tuple[Ints, Ints]]:
        """Chunks of (row, station). `head` holds each walked signal's size of coefficient and station."""
        if self._wide is None:
            yield from self.narrow.near(gap_hz / tail)
            return
        variances, size = variances_hz2(self._scene), np.abs(tail)
        head_hz2 = np.add.reduce([variances[signal] for signal in head])
        yield from self.narrow.near(gap_hz / tail, spread_hz(head_hz2) / size)
        yield from self._wide.near(gap_hz / tail, spread_hz(head_hz2 + variances.max(axis=1)[size]) / size)


def find(pool: Pool) -> None:
    scene, focus = pool.scene, pool.scope.focus
    if not scene.receives.any():
        return
    last_party = scene.powered & ~focus if pool.scope.alternatives else scene.powered
    index = _LastSignals(scene, last_party)

    def rank(leads: Mask) -> Ranking:
        """With the victim out of focus, the leading signal must be in it."""
        may_lead = np.tile(focus, (scene.size, 1))
        may_lead[focus] = leads
        return Ranking(scene.received_dbm, may_lead, one_lead=~focus & pool.scope.alternatives)

    for signals, probable, ranking in pool.passes(rank):
        _search(pool, ranking, index, signals, probable)


def _search(pool: Pool, ranking: Ranking, index: _LastSignals, signals: int, probable: bool) -> None:
    """All signals but the last are walked. The last must close the gap to the victim's frequency, and is looked up."""
    scene = pool.scene
    mix_rows = mixes(scene, signals, HIGHEST_ORDER[signals])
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
        walked = [(sizes[:, place][mix], source) for place, source in enumerate(head) if widest_spread_hz(scene)]
        for rows, last in index.near(gap_hz, tail, walked):
            here, times = victim[rows], tail[rows]
            strong = spare_db[rows] + np.abs(times) * entries(scene.received_dbm, here, last) >= 0
            heard = np.abs(gap_hz[rows] - times * scene.carrier_hz[last]) <= scene.reach_hz[here] + widest_spread_hz(
                scene
            )
            found = np.flatnonzero(strong & heard)
            found = found[ranking.follows(here[found], last[found], head[-1][rows[found]])]
            rows, last = rows[found], last[found]
            if len(rows):
                sources = np.column_stack([*(source[rows] for source in head), last])
                cases = product_cases(scene, victim[rows], sources, mix_rows[mix[rows]])
                pool.offer(cases, pool.mechanism.level_dbm(scene, cases), pool.is_of_class(cases, probable))


def _sieve(pool: Pool, index: _LastSignals, mix_rows: Ints) -> Sieve:
    """Where many stations in focus have one carrier, as on a map of spots, one look-up serves for them all."""
    scene, focus = pool.scene, pool.scope.focus
    lead_hz = scene.carrier_hz[focus]
    if len(lead_hz) < 2 or (lead_hz != lead_hz[0]).any():
        return pool.sample
    widest_lead = np.flatnonzero(focus)[variances_hz2(scene)[:, focus].max(axis=0).argmax()]

    def has_last_signal(mix: Ints, victim: Ints, second: Ints) -> Mask:
        lead_times, second_times, last_times = mix_rows[mix].T
        gap_hz = scene.listen_hz[victim] - lead_times * lead_hz[0] - second_times * scene.carrier_hz[second]
        possible: Mask = focus[victim]  # a victim in focus has other leads
        if widest_spread_hz(scene):
            head = [(np.abs(lead_times), np.full_like(second, widest_lead)), (np.abs(second_times), second)]
            for rows, _ in index.near(gap_hz, last_times, head):
                possible[rows] = True
        else:
            possible |= index.narrow.has_near(gap_hz / last_times)
        return possible & pool.sample(mix, victim, second)

    return has_last_signal
