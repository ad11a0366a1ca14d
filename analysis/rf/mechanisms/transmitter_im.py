"""Intermodulation made in a transmitter, the host H, by the carriers that reach it (ASRI §2.3).

level = P_H + 30 − IMA_H + W − 5(n − 3) − Σ |kᵢ|·Cᵢ − I(H, victim) + share
       Cᵢ = I(H, i) − max(0, Pᵢ − P_H − 5)
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np

from analysis.rf.inputs import Station
from analysis.rf.mechanisms.base import BaseMechanism, Cases, Wording, WorkSite
from analysis.rf.mechanisms.mixing import share_db, share_terms, weight_terms, weights_db
from analysis.rf.mechanisms.terms import ORDINALS, TIMES, Budgets, Column, Terms, chained, each
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import NO_PATH_DB, Scene, once_per_scene
from analysis.rf.results import Term

HIGHEST_ORDER = {2: 7, 3: 5}  # that gets a level, by the number of signals
TEST_ISOLATION_DB = 30.0  # at which IM attenuation is specified
EQUAL_WITHIN_DB = 5.0  # §2.3.1 takes two carriers as equal; a difference past this is added
BROADCAST_MASK_HZ = 600_000  # from here out, 47 CFR 73.317 holds a broadcaster's emissions to its full attenuation
BROADCAST_NOTE = (
    "It would be made in a broadcaster's transmitter, whose filters are not on file. Only a measurement can show it, "
    "so it is a warning, and is left out of the disturbed time."
)


class TransmitterIM(BaseMechanism):
    """A broadcaster is a host only `in_broadcasters`, and nobody else is then, since its products are judged apart."""

    name = "transmitter_im"
    wording = Wording(
        label="Transmitter intermodulation",
        noun="intermodulation",
        sound="other voices",
        effect="{sources} mix in {host} and land on {victim}{at}",
        cause="{product} is made in {host} and lands on {victim}",
        suspect="{sources}, mixing in {host}",
    )

    def __init__(self, *, in_broadcasters: bool = False) -> None:
        self.in_broadcasters = in_broadcasters

    def host_dbm(self, scene: Scene) -> Floats:
        """[station]: P_H + 30 − IMA_H, for those that may be the host."""
        return np.where(is_broadcaster(scene) == self.in_broadcasters, product_dbm(scene), -NO_PATH_DB)

    def route_levels_dbm(self, scene: Scene, cases: Cases) -> Floats:
        """The level with each of the sources as the host."""
        sources, sizes = cases.sources, np.abs(cases.coefficients)
        levels_dbm = self.host_dbm(scene)[sources] + mix_db(scene, cases.coefficients)[:, None]
        signals = sources.shape[1]
        for shift in range(1, signals):
            others = (np.arange(signals) - shift) % signals
            levels_dbm += sizes[:, others] * coupling_db(scene)[sources, sources[:, others]]
        if self.in_broadcasters:
            levels_dbm = np.minimum(levels_dbm, _lawful_dbm(scene, sources, cases.frequency_hz[:, None]))
        levels_dbm -= scene.emission_to_receiver.total_db[sources, cases.victim[:, None]]
        levels_dbm += np.reshape(share_db(scene, cases), (-1, 1))
        return np.where(sizes > 0, levels_dbm, -NO_PATH_DB)

    def level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        return self.in_best_host(scene, cases)[0]

    def in_best_host(self, scene: Scene, cases: Cases) -> tuple[Floats, Ints]:
        """Each product's level in the host that makes it highest, and that host."""
        levels_dbm = self.route_levels_dbm(scene, cases)
        best = np.arange(len(levels_dbm)), levels_dbm.round(9).argmax(axis=1)
        return levels_dbm[best], cases.sources[best]

    def host(self, cases: Cases) -> Ints:
        return cases.detail

    def paths(self, cases: Cases) -> Iterator[tuple[Ints, Ints, Ints]]:
        host = self.host(cases)
        yield host, cases.victim, np.ones_like(host)
        for source, coefficient in zip(cases.sources.T, cases.coefficients.T, strict=True):
            yield source, host, np.abs(coefficient) * (source != host)

    def budget(self, budgets: Budgets, cases: Cases) -> Column:
        scene, host = budgets.scene, self.host(cases)
        columns = [budgets.carriers(host), each(lambda number: _attenuation_terms(scene.stations[number]), host)]
        for source, coefficient in zip(cases.sources.T, cases.coefficients.T, strict=True):
            times = np.abs(coefficient) * (source != host)
            if times.any():
                columns.append(budgets.paths(scene.carrier_to_transmitter, source, host, times))
                over = scene.power_dbm[source] - scene.power_dbm[host] > EQUAL_WITHIN_DB
                columns.append(each(partial(_stronger_terms, scene), source * over, host * over, times * over))
        columns.append(each(lambda *mix: _mix_terms(mix, scene.criteria.further_order_db), *cases.coefficients.T))
        leaving = each(lambda number: f"Product leaving {scene.names[number]}", host)
        made = chained(*columns)
        for row in np.flatnonzero(is_broadcaster(scene)[host]).tolist():
            budgets.notes[row].insert(0, BROADCAST_NOTE)
            lawful_dbm = _lawful_dbm(scene, host[row], cases.frequency_hz[row]).item()
            if (over_db := sum(term.value_db for term in made[row]) - lawful_dbm) > 0:
                under_db = scene.power_dbm[host[row]] - lawful_dbm
                made[row] += (Term(f"Held to {under_db:.0f} dB under the carrier by 47 CFR 73.317", -over_db),)
        outward = budgets.paths(scene.emission_to_receiver, host, cases.victim)
        return chained(map(_with_subtotal, made, leaving), outward, share_terms(scene, cases))

    def work_site(self, origin: Station, sources: Sequence[Station], victim: Station, detail: int) -> WorkSite:
        others = (source for source in sources if source.name != origin.name)
        return WorkSite(origin, [("transmit", victim.listen_hz), *(("reverse", one.frequency_hz) for one in others)])


def im_attenuation_db(station: Station) -> float:
    return station.radio.im_attenuation_db if station.im_attenuation_db is None else station.im_attenuation_db


@once_per_scene
def product_dbm(scene: Scene) -> Floats:
    """[host]: P_H + 30 − IMA_H."""
    attenuation_db = np.array([im_attenuation_db(station) for station in scene.stations], dtype=np.float64)
    return scene.power_dbm + TEST_ISOLATION_DB - attenuation_db


@once_per_scene
def coupling_db(scene: Scene) -> Floats:
    """[host, contributor]: −C, the strength with which a carrier gets into the host."""
    host_dbm, power_of_host = np.unique(scene.power_dbm, return_inverse=True)
    strength_db: Floats = np.maximum(scene.power_dbm - (host_dbm[:, None] + EQUAL_WITHIN_DB), 0.0)[power_of_host]
    strength_db -= scene.carrier_to_transmitter.total_db.T
    strength_db[~scene.can_mix] = -NO_PATH_DB
    strength_db[~scene.powered] = strength_db[:, ~scene.powered] = -NO_PATH_DB
    return strength_db


@once_per_scene
def is_broadcaster(scene: Scene) -> Mask:
    return np.array([station.is_broadcaster for station in scene.stations], dtype=bool)


def _lawful_dbm(scene: Scene, host: Ints, frequency_hz: Ints) -> Floats:
    """The most that a broadcaster may send on a frequency: 80 dB under its carrier, or 43 + 10 log P under 5 kW."""
    power_dbm = scene.power_dbm[host]
    lawful_dbm = power_dbm - np.minimum(80.0, 43 + power_dbm - 30)
    return np.where(np.abs(frequency_hz - scene.carrier_hz[host]) > BROADCAST_MASK_HZ, lawful_dbm, np.inf)


def mix_db(scene: Scene, coefficients: Ints) -> Floats:
    """W − 5(n − 3) of each row."""
    order: Ints = np.abs(coefficients).sum(axis=1)
    return weights_db(coefficients) - scene.criteria.further_order_db * (order - 3)


def _attenuation_terms(host: Station) -> Terms:
    assumed = host.im_attenuation_db is None and "im_attenuation_db" in host.radio.assumed
    return (
        Term(f"{host.name}'s IM attenuation", -float(im_attenuation_db(host)), assumed, stations=(host.name,)),
        Term("Isolation that the IM attenuation test includes", TEST_ISOLATION_DB),
    )


def _stronger_terms(scene: Scene, source: int, host: int, times: int) -> Terms:
    if not times:
        return ()
    names = scene.names[source], scene.names[host]
    label = f"{names[0]}'s carrier over {names[1]}'s, beyond {EQUAL_WITHIN_DB:g} dB{TIMES[times]}"
    over_db = scene.power_dbm.item(source) - scene.power_dbm.item(host) - EQUAL_WITHIN_DB
    return (Term(label, times * over_db, stations=names),)


@cache
def _mix_terms(mix: tuple[int, ...], further_order_db: float) -> Terms:
    order = sum(map(abs, mix))
    if order == 3:
        return weight_terms(mix)
    step = Term(f"{ORDINALS[order].capitalize()} order against the third", -further_order_db * (order - 3), True)
    return (*weight_terms(mix), step)


def _with_subtotal(terms: Terms, subtotal: str) -> Terms:
    last = terms[-1]
    return (*terms[:-1], Term(*last[:3], subtotal, stations=last.stations))
