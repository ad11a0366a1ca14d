"""The search for what one radio does to another, for every mechanism of that kind."""

from collections.abc import Iterator

import numpy as np

from analysis.rf.mechanisms.base import CarrierInReceiver, Cases, Pairs, SingleSource
from analysis.rf.paths.arrays import CHUNK
from analysis.rf.search.pool import Pool, without_level


def find(pool: Pool, mechanism: SingleSource) -> None:
    scene = pool.scene
    for pairs in mechanism.pairs(scene):
        if isinstance(mechanism, CarrierInReceiver):
            # A decibel is left to spare, so that rounding loses none.
            least_dbm = mechanism.lowest_limit_dbm(scene) + pool.least_over_limit_db() - 1
            pairs = pairs._replace(possible=pairs.possible & (scene.received_dbm >= least_dbm[:, None]).T)
        for cases in cases_in_scope(pool, pairs):
            counts = mechanism.is_unwanted(scene, cases)
            if mechanism.warns_without_level:
                known = scene.powered[cases.source] & scene.geometry.known[cases.source, cases.victim]
                pool.add(without_level(scene, cases), counts & ~known)
                counts = counts & known
            pool.offer(cases, mechanism.level_dbm(scene, cases), counts)


def cases_in_scope(pool: Pool, pairs: Pairs) -> Iterator[Cases]:
    """Chunks of the pairs in which a station in focus takes part."""
    possible = pairs.possible & pool.scope.pairs
    places = np.flatnonzero(possible & pool.scene.apart if pool.scene.has_tunings else possible)
    for start in range(0, len(places), CHUNK):
        pool.scope.tick()
        source, victim = np.divmod(places[start : start + CHUNK], pool.scene.size)
        frequency_hz = pool.scene.listen_hz[victim] if pairs.frequency_hz is None else pairs.frequency_hz[source]
        sources = source[:, None]
        yield Cases(victim, sources, np.ones_like(sources), frequency_hz, np.full(len(source), pairs.detail))
