"""What one transmitter does to one receiver: noise, blocking, cross modulation and use of its channel."""

from collections.abc import Iterator

import numpy as np

from analysis.rf.inputs import party_key
from analysis.rf.paths.arrays import CHUNK, Floats, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.search.pool import Pool, single_hits

CROSS_MODULATION_DB = 16.0  # under IIP3, where a tenth of the modulation is carried over
_COLOCATION_POWER_DBM = 50.0  # §1.6 works with 100 W


def find_noise(pool: Pool) -> None:
    scene = pool.scene
    floor_dbm = scene.figure(lambda radio: radio.noise_floor_dbm)
    for source, victim in pairs(pool, scene.disturbs & scene.powered[:, None]):
        sent_dbm = scene.power_dbm[source] + scene.noise_dbc(source, victim)
        level_dbm = sent_dbm - scene.emission_to_receiver.total_db[source, victim]
        _judge_isolation(pool, source, victim, scene.listen_hz[victim], level_dbm, floor_dbm[victim])


def find_blocking(pool: Pool) -> None:
    scene = pool.scene
    lowest_limit_dbm = scene.figure(lambda radio: min(level_dbm for _, level_dbm in radio.tolerated_dbm))
    least_dbm = lowest_limit_dbm - scene.criteria.margin_db + _least_shortfall_db(pool)
    for source, victim in pairs(pool, _received_over(scene, least_dbm)):
        level_dbm, limit_dbm = scene.received_dbm[victim, source], scene.tolerated_dbm(source, victim)
        _judge_isolation(pool, source, victim, scene.carrier_hz[source], level_dbm, limit_dbm)


def find_cross_modulation(pool: Pool) -> None:
    scene = pool.scene
    limit_dbm = scene.figure(lambda radio: radio.iip3_dbm - CROSS_MODULATION_DB)
    is_am = scene.figure(lambda radio: radio.modulation == "am") > 0
    for source, victim in pairs(pool, is_am[:, None] & _received_over(scene, limit_dbm + pool.floor_db)):
        level_dbm = scene.received_dbm[victim, source]
        pool.offer(single_hits(scene, source, victim, scene.carrier_hz[source], level_dbm, limit_dbm[victim]))


def find_co_channel(pool: Pool) -> None:
    scene = pool.scene
    for source, victim in pairs(pool, scene.on_channel & scene.transmits[:, None] & scene.receives):
        unwanted = ~share_by_design(scene, source, victim, scene.listen_hz[victim])
        source, victim = source[unwanted], victim[unwanted]
        known = scene.powered[source] & scene.geometry.known[source, victim]
        level_dbm = scene.power_dbm[source] - scene.carrier_to_receiver.total_db[source, victim]
        level_dbm, limit_dbm = (np.where(known, dbm, np.nan) for dbm in (level_dbm, scene.threshold_dbm[victim]))
        hits = single_hits(scene, source, victim, scene.carrier_hz[source], level_dbm, limit_dbm)
        pool.offer(hits, known)
        pool.add(hits, ~known)


def pairs(pool: Pool, candidates: Mask) -> Iterator[tuple[Ints, Ints]]:
    """Chunks of the (source, victim) pairs among the candidates that are in the pool's scope."""
    places = np.flatnonzero(candidates & pool.scope.pairs)
    for start in range(0, len(places), CHUNK):
        pool.scope.tick()
        yield np.divmod(places[start : start + CHUNK], len(candidates))


def _received_over(scene: Scene, least_dbm: Floats) -> Mask:
    """[source, victim]: the carriers worth judging, with a decibel to spare so that rounding loses none."""
    return (scene.received_dbm >= least_dbm[:, None] - 1).T


def _least_shortfall_db(pool: Pool) -> float:
    conflict_db = pool.scene.criteria.noise_conflict_db
    return min(conflict_db, 0.0) if pool.scope.headroom_db is None else conflict_db - pool.scope.headroom_db


def _judge_isolation(
    pool: Pool, source: Ints, victim: Ints, frequency_hz: Ints, level_dbm: Floats, limit_dbm: Floats
) -> None:
    """Noise and blocking are held against §1.6, in two tiers."""
    scene, criteria = pool.scene, pool.scene.criteria
    shortfall_db = level_dbm - limit_dbm + criteria.margin_db
    conflict = shortfall_db > criteria.noise_conflict_db
    counts = shortfall_db > _least_shortfall_db(pool)
    if pool.scope.headroom_db is None:
        # A stronger transmitter is near as far out as it gives the field that 100 W gives at the colocation distance.
        near_ft = criteria.colocation_ft * 10 ** (np.maximum(scene.power_dbm - _COLOCATION_POWER_DBM, 0.0) / 20)
        # A pair with a measured isolation and no known distance is taken as near.
        counts &= conflict | ~(scene.geometry.distance_ft[source, victim] > near_ft[source])
    if not len(rows := np.flatnonzero(counts)):
        return
    hits = single_hits(scene, source[rows], victim[rows], frequency_hz[rows], level_dbm[rows], limit_dbm[rows])
    pool.add(hits._replace(shortfall_db=shortfall_db[rows], conflict=conflict[rows]))


def share_by_design(scene: Scene, source: Ints, victim: Ints, channel_hz: Ints) -> Mask:
    """Partners on the very same channel. On channels that only overlap, they carry different traffic."""
    shared: Mask = scene.channel_hz[source] == channel_hz
    rows = np.flatnonzero(shared)
    numbers, places = np.unique([source[rows], victim[rows]], return_inverse=True)
    a, b = places.reshape(2, -1)
    licensee = _numbered([scene.stations[number].licensee for number in numbers.tolist()])
    network = _numbered([scene.stations[number].network for number in numbers.tolist()])
    shared[rows] = (licensee[a] == licensee[b]) | (network[a] == network[b])
    return shared


def _numbered(names: list[str]) -> Ints:
    """Equal names get one number, and each empty name a number of its own."""
    numbers: dict[str | int, int] = {}
    return np.array([numbers.setdefault(party_key(name) or row, row) for row, name in enumerate(names)], dtype=np.int64)
