"""Harmonics, declared spurs, a receiver's image and IF, and oscillator leakage (ASRI §2.1.3)."""

from enum import IntEnum

import numpy as np

from analysis.rf.equipment import Radio
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import Link, Scene
from analysis.rf.search.pool import Pool, single_hits
from analysis.rf.search.single_source import pairs

HARMONICS = range(2, 6)


class Spur(IntEnum):
    """A hit's `detail`. A harmonic has its own number."""

    DECLARED = -1
    IMAGE = -2
    INTERMEDIATE = -3
    LEAKAGE = -4


def find(pool: Pool) -> None:
    scene = pool.scene
    harmonic_dbm = scene.power_dbm + scene.figure(lambda radio: radio.harmonic_dbc)
    for number in HARMONICS:
        _emission(pool, number, scene.powered, number * scene.carrier_hz, harmonic_dbm)
    for radio, stations in scene.by_radio(np.arange(scene.size)):
        of_this_type = np.zeros(scene.size, dtype=bool)
        of_this_type[stations] = True
        for offset_hz, level_dbc in declared_spurs(radio).items():
            senders = scene.powered & of_this_type
            _emission(pool, Spur.DECLARED, senders, scene.carrier_hz + offset_hz, scene.power_dbm + level_dbc)

    if_hz = scene.figure(lambda radio: radio.if_hz or 0).astype(np.int64)
    has_if = scene.receives & (if_hz > 0)
    if not has_if.any():
        return
    side = scene.figure(lambda radio: 1 if radio.oscillator_side == "high" else -1).astype(np.int64)
    oscillator_hz = np.abs(scene.listen_hz + side * if_hz)
    image_hz = np.abs(scene.listen_hz + 2 * side * if_hz)
    _response(pool, Spur.IMAGE, has_if, image_hz, scene.figure(lambda radio: radio.image_rejection_db))
    _response(pool, Spur.INTERMEDIATE, has_if, if_hz, scene.figure(lambda radio: radio.if_rejection_db))
    _emission(pool, Spur.LEAKAGE, has_if, oscillator_hz, scene.figure(lambda radio: radio.oscillator_leakage_dbm))


def declared_spurs(radio: Radio) -> dict[int, float]:
    """dBc by offset. Of two on one offset the stronger counts."""
    return {round(offset_hz): level_dbc for offset_hz, level_dbc in sorted(radio.spurs_dbc)}


def link_of(scene: Scene, kind: int) -> Link:
    if kind in (Spur.IMAGE, Spur.INTERMEDIATE):
        return scene.carrier_to_receiver
    return scene.leakage_to_receiver if kind == Spur.LEAKAGE else scene.emission_to_receiver


def _emission(pool: Pool, kind: int, senders: Mask, frequency_hz: Ints, sent_dbm: Floats) -> None:
    """Something that a radio sends out besides its carrier, on a victim's channel."""
    scene = pool.scene
    low_hz, high_hz = scene.listening_hz
    senders = senders & (frequency_hz >= low_hz) & (frequency_hz <= high_hz)
    if not senders.any():
        return
    heard = np.abs(frequency_hz[:, None] - scene.listen_hz) <= scene.reach_hz
    for source, victim in pairs(pool, heard & senders[:, None] & scene.receives):
        level_dbm = sent_dbm[source] - link_of(scene, kind).total_db[source, victim]
        _offer(pool, kind, source, victim, frequency_hz[source], level_dbm)


def _response(pool: Pool, kind: int, victims: Mask, frequency_hz: Ints, rejection_db: Floats) -> None:
    """A carrier on a frequency that a receiver hears besides its channel. The rejection includes the preselector's."""
    scene = pool.scene
    heard = np.abs(scene.carrier_hz[:, None] - frequency_hz) <= scene.reach_hz
    for source, victim in pairs(pool, heard & scene.powered[:, None] & victims):
        level_dbm = scene.power_dbm[source] - link_of(scene, kind).total_db[source, victim] - rejection_db[victim]
        _offer(pool, kind, source, victim, scene.carrier_hz[source], level_dbm)


def _offer(pool: Pool, kind: int, source: Ints, victim: Ints, frequency_hz: Ints, level_dbm: Floats) -> None:
    hits = single_hits(pool.scene, source, victim, frequency_hz, level_dbm, pool.scene.threshold_dbm[victim])
    if kind == Spur.LEAKAGE:  # an oscillator never stops
        hits = hits._replace(probability=np.ones(hits.size))
    pool.offer(hits._replace(detail=np.full(hits.size, kind)))
