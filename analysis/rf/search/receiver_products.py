"""Intermodulation made in the victim's own front end."""

import numpy as np

from analysis.rf.equipment import Radio
from analysis.rf.mechanisms.mixing import RECEIVER_ORDERS, forms, weights_db
from analysis.rf.paths.arrays import Floats, Ints, Mask, entries
from analysis.rf.paths.scene import Scene
from analysis.rf.search.frequency_index import FrequencyIndex
from analysis.rf.search.hits import in_order
from analysis.rf.search.pool import Pool, product_hits
from analysis.rf.search.ranking import Ranking, Sieve


def intercept_dbm(radio: Radio, order: int) -> float:
    """No data sheet gives a fourth-order intercept: it is taken as halfway between the third and the fifth."""
    return (radio.iip2_dbm, radio.iip3_dbm, (radio.iip3_dbm + radio.iip5_dbm) / 2, radio.iip5_dbm)[order - 2]


def conversion_db(scene: Scene) -> Floats:
    """[order, victim]: −(n − 1)·IIPn."""
    table = np.zeros((6, scene.size))
    for radio, stations in scene.by_radio(np.arange(scene.size)):
        table[2:, stations] = [[-(order - 1) * intercept_dbm(radio, order)] for order in range(2, 6)]
    return table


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
    form_rows = forms(signals, RECEIVER_ORDERS[signals], scene.carrier_hz[scene.powered], *scene.listening_hz)
    sizes = np.abs(form_rows)
    conversions_db = conversion_db(scene)
    fixed_db: Floats = conversions_db[sizes.sum(axis=1)] + weights_db(form_rows)[:, None]
    needed_db = fixed_db

    def needed() -> Floats:
        nonlocal needed_db
        needed_db = pool.needed_dbm(probable) - fixed_db
        return needed_db

    for form, victim, *head in ranking.walk(sizes[:, :-1], sizes[:, -1], needed, _sieve(pool, index, form_rows)):
        pool.scope.tick()
        gap_hz = scene.listen_hz[victim]
        spare_db = -entries(needed_db, form, victim)
        for place, source in enumerate(head):
            gap_hz -= form_rows[:, place][form] * scene.carrier_hz[source]
            spare_db += sizes[:, place][form] * entries(scene.received_dbm, victim, source)
        tail = form_rows[:, -1][form]
        for rows, last in index.near(gap_hz / tail):
            here, times = victim[rows], tail[rows]
            strong = spare_db[rows] + np.abs(times) * entries(scene.received_dbm, here, last) >= 0
            heard = np.abs(gap_hz[rows] - times * scene.carrier_hz[last]) <= scene.reach_hz[here]
            found = np.flatnonzero(strong & heard)
            found = found[ranking.follows(here[found], last[found], head[-1][rows[found]])]
            rows, last = rows[found], last[found]
            if len(rows):
                sources = np.column_stack([*(source[rows] for source in head), last])
                _offer(pool, victim[rows], sources, form_rows[form[rows]], conversions_db, probable)


def _sieve(pool: Pool, index: FrequencyIndex, form_rows: Ints) -> Sieve | None:
    """Where many stations in focus have one carrier, as on a map of spots, one look-up serves for them all."""
    scene, focus = pool.scene, pool.scope.focus
    lead_hz = scene.carrier_hz[focus]
    if len(lead_hz) < 2 or (lead_hz != lead_hz[0]).any():
        return None

    def has_last_signal(form: Ints, victim: Ints, second: Ints) -> Mask:
        lead_times, second_times, last_times = form_rows[form].T
        gap_hz = scene.listen_hz[victim] - lead_times * lead_hz[0] - second_times * scene.carrier_hz[second]
        possible: Mask = focus[victim] | index.has_near(gap_hz / last_times)  # a victim in focus has other leads
        return possible

    return has_last_signal


def _offer(pool: Pool, victim: Ints, sources: Ints, coefficients: Ints, conversions_db: Floats, probable: bool) -> None:
    scene = pool.scene
    sources, coefficients = in_order(sources, coefficients)
    sizes = np.abs(coefficients)
    level_dbm = (
        (sizes * scene.received_dbm[victim[:, None], sources]).sum(axis=1)
        + conversions_db[sizes.sum(axis=1), victim]
        + weights_db(coefficients)
    )
    hits = product_hits(scene, victim, sources, coefficients, level_dbm, victim)
    pool.offer(hits, scene.on_different_channels(sources) & (pool.is_probable(hits.probability) == probable))
