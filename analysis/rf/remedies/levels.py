"""Follows known findings into a scene in which some stations have changed, without searching for them again."""

from typing import NamedTuple

import numpy as np

from analysis.rf.mechanisms.spurious import Spur, link_of
from analysis.rf.paths.arrays import Floats, Ints
from analysis.rf.paths.scene import NO_PATH_DB, Scene
from analysis.rf.results import MECHANISMS, Mechanism
from analysis.rf.search.hits import MAX_SIGNALS
from analysis.rf.search.receiver_products import conversion_db
from analysis.rf.search.transmitter_products import Hosts


class Rows(NamedTuple):
    """Findings as arrays."""

    mechanism: Ints  # a place in MECHANISMS
    parties: Ints  # the sources, then the victim, which also fills the places of unused sources
    coefficients: Ints
    detail: Ints  # the kind of a spurious signal

    def take(self, rows: Ints) -> "Rows":
        return Rows(*(column[rows] for column in self))


def relative_levels_db(scene: Scene, rows: Rows) -> Floats:
    """[row, route]: a finding's shortfall, but for a constant that no measure changes.

    A transmitter product has a route through each of its sources, since any may be the host. The rest have one.
    """
    levels_db = np.full((len(rows.mechanism), MAX_SIGNALS), -NO_PATH_DB)
    for number in np.unique(rows.mechanism).tolist():
        places = np.flatnonzero(rows.mechanism == number)
        if MECHANISMS[number] == "transmitter_im":
            levels_db[places] = _by_host_db(scene, rows.take(places))
        else:
            levels_db[places, 0] = _level_db(scene, MECHANISMS[number], rows.take(places))
    return levels_db


def _by_host_db(scene: Scene, rows: Rows) -> Floats:
    hosts = Hosts(scene)
    sources, victim, sizes = rows.parties[:, :-1], rows.parties[:, -1:], np.abs(rows.coefficients)
    levels_db = hosts.product_dbm[sources] - hosts.outward_db[sources, victim] - scene.threshold_dbm[victim]
    for shift in range(1, MAX_SIGNALS):
        others = np.roll(np.arange(MAX_SIGNALS), shift)
        levels_db += sizes[:, others] * hosts.coupling_db[sources, sources[:, others]]
    return np.where(sizes > 0, levels_db, -NO_PATH_DB)


def _level_db(scene: Scene, mechanism: Mechanism, rows: Rows) -> Floats:
    source, victim = rows.parties[:, 0], rows.parties[:, -1]
    if mechanism == "transmitter_noise":
        sent_dbm = scene.power_dbm[source] + scene.noise_dbc(source, victim)
        floor_dbm = scene.figure(lambda radio: radio.noise_floor_dbm)[victim]
        return sent_dbm - scene.emission_to_receiver.total_db[source, victim] - floor_dbm
    if mechanism == "blocking":
        return scene.received_dbm[victim, source] - scene.tolerated_dbm(source, victim)
    if mechanism == "cross_modulation":
        return scene.received_dbm[victim, source] - scene.figure(lambda radio: radio.iip3_dbm)[victim]
    if mechanism == "receiver_im":
        sizes = np.abs(rows.coefficients)
        level_dbm: Floats = (sizes * scene.received_dbm[victim[:, None], rows.parties[:, :-1]]).sum(axis=1)
        level_dbm += conversion_db(scene)[sizes.sum(axis=1), victim]
    elif mechanism == "co_channel":
        level_dbm = scene.power_dbm[source] - scene.carrier_to_receiver.total_db[source, victim]
    else:
        columns = zip(rows.detail.tolist(), source.tolist(), victim.tolist(), strict=True)
        level_dbm = np.array([_spur_dbm(scene, *row) for row in columns])
    return level_dbm - scene.threshold_dbm[victim]


def _spur_dbm(scene: Scene, kind: int, source: int, victim: int) -> float:
    sender, taker = scene.stations[source].radio, scene.stations[victim].radio
    sent_dbm: float = scene.power_dbm.item(source)
    if kind == Spur.LEAKAGE:
        sent_dbm = sender.oscillator_leakage_dbm if sender.if_hz else -NO_PATH_DB
    elif kind == Spur.DECLARED:
        sent_dbm += max((level_dbc for _, level_dbc in sender.spurs_dbc), default=-NO_PATH_DB)
    elif kind in (Spur.IMAGE, Spur.INTERMEDIATE):
        rejection_db = taker.image_rejection_db if kind == Spur.IMAGE else taker.if_rejection_db
        sent_dbm -= rejection_db if taker.if_hz else NO_PATH_DB
    else:
        sent_dbm += sender.harmonic_dbc
    return sent_dbm - link_of(scene, kind).total_db.item(source, victim)
