"""Warnings with no level: products on protected frequencies or of unlocated stations, and two senders on a channel."""

from collections.abc import Iterator

import numpy as np

from analysis.rf.mechanisms.base import Pairs
from analysis.rf.mechanisms.co_channel import share_by_design
from analysis.rf.mechanisms.transmitter_im import TransmitterIM
from analysis.rf.paths.arrays import CHUNK, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.search.frequency_index import FrequencyIndex
from analysis.rf.search.hits import Hits, joined
from analysis.rf.search.pool import Pool, Scope, product_cases, without_level
from analysis.rf.search.single_source import cases_in_scope

PROTECTED_REACH_HZ = 12_500
BOTH_SEND = 1  # the `detail` of a co-channel hit whose victim sends on the channel and does not listen there


def protected_frequencies_hz(scene: Scene) -> list[int]:
    return sorted(set(scene.criteria.protected_hz))


def find_protected(scene: Scene, scope: Scope) -> Hits:
    """Products of co-located transmitters. A hit's victim is a place in protected_frequencies_hz()."""
    protected_hz = np.array(protected_frequencies_hz(scene), dtype=np.int64)
    # [station, protected frequency]
    is_on = _on_protected(scene.channel_hz, protected_hz) | _on_protected(scene.carrier_hz, protected_hz)
    # Where a distance is unknown, the two may well be co-located.
    near = ~(scene.geometry.distance_ft > scene.criteria.colocation_ft)
    batches = []
    for sources, coefficients, frequency_hz in _third_order(scene, near & scope.pairs):
        rows, place = np.nonzero(_on_protected(frequency_hz, protected_hz) & ~is_on[sources].any(axis=1))
        if len(rows):
            batches.append(without_level(scene, product_cases(scene, place, sources[rows], coefficients[rows])))
    hits = joined(batches)
    return hits.distinct(scene.owner, at_stations=False) if scene.has_tunings and not scope.alternatives else hits


def _on_protected(frequency_hz: Ints, protected_hz: Ints) -> Mask:
    is_on: Mask = np.abs(frequency_hz[:, None] - protected_hz) <= PROTECTED_REACH_HZ
    return is_on


def find_unlocated(pool: Pool) -> None:
    """Products for which a path or a power is unknown, unless what is known makes a finding with a level already."""
    scene = pool.scene
    power_is_known = scene.powered | ~scene.transmits
    if (power_is_known.all() and scene.geometry.known.all()) or not scene.receives.any():
        return
    known = scene.geometry.known & power_is_known[:, None]
    focus = pool.scope.focus
    index = FrequencyIndex(scene.receives, scene.listen_hz, int(scene.reach_hz[scene.receives].max()))
    may_mix = ~(focus[:, None] & focus) if pool.scope.alternatives else np.ones_like(known)
    for all_sources, all_coefficients, frequency_hz in _third_order(scene, may_mix):
        for rows, victim in index.near(frequency_hz):
            pool.scope.tick()
            a, b = all_sources[rows].T
            found = (
                ~(known[a, b] & known[a, victim] & known[b, victim])
                & (focus[a] | focus[b] | focus[victim])
                & (np.abs(frequency_hz[rows] - scene.listen_hz[victim]) <= scene.reach_hz[victim])
                & scene.disturbs[a, victim]
                & scene.disturbs[b, victim]
            )
            rows, victim = rows[found], victim[found]
            cases = product_cases(scene, victim, all_sources[rows], all_coefficients[rows])
            excess_db = TransmitterIM().level_dbm(scene, cases) - scene.limit_dbm[victim]
            pool.add(without_level(scene, cases), excess_db <= -scene.criteria.margin_db)


def find_both_sending(pool: Pool) -> None:
    """Two transmitters on one channel spoil it for aircraft, even if neither station listens there."""
    scene = pool.scene
    deaf = scene.transmits & ~(scene.receives & (scene.listen_hz == scene.channel_hz))
    if not deaf.any():
        return
    reach_hz = np.array([station.spacing_hz // 2 for station in scene.stations], dtype=np.int64)
    within = np.abs(scene.channel_hz[:, None] - scene.channel_hz) <= reach_hz
    heard = scene.on_channel & scene.receives  # which is reported with a level
    possible = scene.transmits[:, None] & deaf & within & ~heard & ~heard.T
    fm_only = np.array([one.only_sends_fm and not one.proposed for one in scene.stations], dtype=bool)
    possible &= ~(fm_only[:, None] & fm_only)
    for cases in cases_in_scope(pool, Pairs(possible, scene.carrier_hz, BOTH_SEND)):
        by_design = share_by_design(scene, cases.source, cases.victim, scene.channel_hz[cases.victim])
        pool.add(without_level(scene, cases), ~by_design)


def _third_order(scene: Scene, among: Mask) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Chunks of sources, coefficients and frequency: 2A − B (or B − 2A) and 2A + B for each [A, B] in `among`."""
    places = np.flatnonzero(among & scene.can_mix)
    for start in range(0, len(places), CHUNK):
        sources = np.column_stack(np.divmod(places[start : start + CHUNK], scene.size))
        for mix in np.array([[2, -1], [2, 1]]):
            frequency_hz = scene.carrier_hz[sources] @ mix
            yield sources, np.where(frequency_hz[:, None] < 0, -mix, mix), np.abs(frequency_hz)
