"""A finding's level term by term, in the order in which ASRI §2.3.1 works its example."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import Literal

import numpy as np

from analysis.rf.equipment import Radio
from analysis.rf.mechanisms.mixing import weight_db
from analysis.rf.mechanisms.spurious import Spur, declared_spurs, link_of
from analysis.rf.mechanisms.terms import (
    TIMES,
    Column,
    Terms,
    arrivals,
    carriers,
    chained,
    each,
    near_field_notes,
    paths,
)
from analysis.rf.paths.arrays import Ints, Mask
from analysis.rf.paths.scene import Link, Scene
from analysis.rf.results import Mechanism, Term
from analysis.rf.search.hits import MAX_SIGNALS, Hits
from analysis.rf.search.receiver_products import intercept_dbm
from analysis.rf.search.transmitter_products import EQUAL_WITHIN_DB, TEST_ISOLATION_DB, im_attenuation_db

_ORDINALS = {2: "second", 3: "third", 4: "fourth", 5: "fifth", 6: "sixth", 7: "seventh"}
_LIMIT_FIELDS = {"transmitter_noise": "noise_floor_dbm", "cross_modulation": "iip3_dbm"}


class Budgets:
    """For hits of one mechanism that all have a level: `terms`, `limit_assumed` and any `notes`, by row."""

    def __init__(self, scene: Scene, mechanism: Mechanism, hits: Hits) -> None:
        self._scene = scene
        self._hits = hits
        self._source = hits.sources[:, 0]
        self._once = np.ones_like(hits.victim)
        self.notes: dict[int, list[str]] = defaultdict(list)
        layouts: dict[Mechanism, Callable[[], Column]] = {
            "transmitter_im": self._transmitter_im,
            "receiver_im": self._receiver_im,
            "transmitter_noise": self._noise,
            "blocking": self._carrier_in_receiver,
            "cross_modulation": self._carrier_in_receiver,
            "spurious": self._spurious,
            "co_channel": self._co_channel,
        }
        self.terms = layouts[mechanism]()
        if mechanism == "blocking":
            self.limit_assumed = self._curve_is_assumed("tolerated_dbm", hits.victim)
        else:
            field = _LIMIT_FIELDS.get(mechanism, "threshold_dbm")
            self.limit_assumed = scene.figure(lambda radio: field in radio.assumed)[hits.victim] > 0

    def _transmitter_im(self) -> Column:
        scene, hits, host = self._scene, self._hits, self._hits.detail
        columns = [carriers(scene, host, self._once), each(self._attenuation, host)]
        for source, coefficient in zip(hits.sources.T, hits.coefficients.T, strict=True):
            times = np.abs(coefficient) * (source != host)
            if times.any():
                columns.append(self._path(scene.carrier_to_transmitter, source, host, times))
                stronger = scene.power_dbm[source] - scene.power_dbm[host] > EQUAL_WITHIN_DB
                columns.append(each(self._stronger, source * stronger, host * stronger, times * stronger))
        step_db = scene.criteria.further_order_db
        columns.append(each(lambda *form: _form_terms(form, step_db), *hits.coefficients.T))
        leaving = each(lambda number: f"Product leaving {scene.names[number]}", host)
        made = map(_subtotalled, chained(*columns), leaving)
        return chained(made, self._path(scene.emission_to_receiver, host, hits.victim, self._once))

    def _attenuation(self, host: int) -> Terms:
        station = self._scene.stations[host]
        assumed = station.im_attenuation_db is None and "im_attenuation_db" in station.radio.assumed
        return (
            Term(f"{station.name}'s IM attenuation", -float(im_attenuation_db(station)), assumed),
            Term("Isolation that the IM attenuation test includes", TEST_ISOLATION_DB),
        )

    def _stronger(self, source: int, host: int, times: int) -> Terms:
        if not times:
            return ()
        names, power_dbm = self._scene.names, self._scene.power_dbm
        label = f"{names[source]}'s carrier over {names[host]}'s, beyond {EQUAL_WITHIN_DB:g} dB{TIMES[times]}"
        return (Term(label, times * (power_dbm.item(source) - power_dbm.item(host) - EQUAL_WITHIN_DB)),)

    def _receiver_im(self) -> Column:
        scene, hits = self._scene, self._hits
        source, times = hits.sources.ravel(), np.abs(hits.coefficients).ravel()
        victim = np.repeat(hits.victim, MAX_SIGNALS)
        signals = arrivals(scene, source, victim, times)
        near = near_field_notes(scene, scene.carrier_to_receiver, source, victim, times)
        self._note((place // MAX_SIGNALS, note) for place, note in near)
        conversions = each(
            lambda radio, *form: _conversion_terms(scene.radios[radio], form),
            scene.radio_number[hits.victim],
            *hits.coefficients.T,
        )
        return chained(*(signals[place::MAX_SIGNALS] for place in range(MAX_SIGNALS)), conversions)

    def _noise(self) -> Column:
        scene, source, victim, names = self._scene, self._source, self._hits.victim, self._scene.names
        figures = (
            source,
            self._offset_hz() / 1e6,
            scene.noise_dbc(source, victim),
            self._curve_is_assumed("noise_dbc", source),
        )
        noise = [
            (Term(f"{names[a]}'s noise {mhz:.3f} MHz from its carrier", dbc, assumed, f"Noise leaving {names[a]}"),)
            for a, mhz, dbc, assumed in zip(*(figure.tolist() for figure in figures), strict=True)
        ]
        path = self._path(scene.emission_to_receiver, source, victim, self._once)
        return chained(carriers(scene, source, self._once), noise, path)

    def _carrier_in_receiver(self) -> Column:
        ends = self._source, self._hits.victim, self._once
        self._note(near_field_notes(self._scene, self._scene.carrier_to_receiver, *ends))
        return arrivals(self._scene, *ends)

    def _co_channel(self) -> Column:
        path = self._path(self._scene.carrier_to_receiver, self._source, self._hits.victim, self._once)
        return chained(carriers(self._scene, self._source, self._once), path)

    def _spurious(self) -> Column:
        scene, hits = self._scene, self._hits
        column: Column = []
        by_kind = {
            kind: self._path(link_of(scene, kind), self._source, hits.victim, self._once * (hits.detail == kind))
            for kind in set(hits.detail.tolist())
        }
        sent = carriers(scene, self._source, self._once * (hits.detail != Spur.LEAKAGE))
        for row, kind in enumerate(hits.detail.tolist()):
            term, cause = self._spur(kind, self._source.item(row), hits.victim.item(row), hits.frequency_hz.item(row))
            path = by_kind[kind][row]
            in_receiver = kind in (Spur.IMAGE, Spur.INTERMEDIATE)
            column.append((*sent[row], *path, term) if in_receiver else (*sent[row], term, *path))
            self.notes[row].insert(0, cause)
        return column

    def _spur(self, kind: int, source: int, victim: int, frequency_hz: int) -> tuple[Term, str]:
        """The term that is this kind's own, and its cause in words."""
        sender, hearer = self._scene.stations[source], self._scene.stations[victim]
        leaving, lies = f"Signal leaving {sender.name}", f"lies on {hearer.name}'s channel."
        if kind == Spur.IMAGE:
            term = _figure(f"{hearer.name}'s image rejection", hearer.radio, "image_rejection_db", -1)
            return term, f"{sender.name}'s carrier lies on {hearer.name}'s image frequency."
        if kind == Spur.INTERMEDIATE:
            term = _figure(f"{hearer.name}'s IF rejection", hearer.radio, "if_rejection_db", -1)
            return term, f"{sender.name}'s carrier lies on {hearer.name}'s intermediate frequency."
        if kind == Spur.LEAKAGE:
            term = _figure(f"{sender.name}'s oscillator leakage", sender.radio, "oscillator_leakage_dbm")
            return term, f"The oscillator of {sender.name}'s receiver {lies}"
        if kind == Spur.DECLARED:
            offset_hz = frequency_hz - self._scene.carrier_hz.item(source)
            label = f"{sender.name}'s spur {offset_hz / 1e6:+.3f} MHz from its carrier"
            term = Term(label, declared_spurs(sender.radio)[offset_hz], "spurs_dbc" in sender.radio.assumed, leaving)
            return term, f"A declared spur of {sender.name}'s radio {lies}"
        harmonic = f"{sender.name}'s {_ORDINALS[kind]} harmonic"
        return _figure(harmonic, sender.radio, "harmonic_dbc")._replace(subtotal=leaving), f"{harmonic} {lies}"

    def _path(self, link: Link, sender: Ints, taker: Ints, times: Ints) -> Column:
        self._note(near_field_notes(self._scene, link, sender, taker, times))
        return paths(self._scene, link, sender, taker, times)

    def _note(self, notes: Iterable[tuple[int, str]]) -> None:
        for row, note in notes:
            if note not in self.notes[row]:
                self.notes[row].append(note)

    def _offset_hz(self) -> Ints:
        return np.abs(self._scene.carrier_hz[self._source] - self._scene.listen_hz[self._hits.victim])

    def _curve_is_assumed(self, field: Literal["noise_dbc", "tolerated_dbm"], stations: Ints) -> Mask:
        assumed = np.zeros(len(stations), dtype=bool)
        for radio, rows in self._scene.by_radio(stations):
            inner = getattr(radio, field)[1:-1]
            offset_hz = self._offset_hz()[rows]
            at_an_end = (offset_hz < inner[0][0]) | (offset_hz > inner[-1][0]) if inner else True
            assumed[rows] = (field in radio.assumed) | (at_an_end & ("curve_ends" in radio.assumed))
        return assumed


def _subtotalled(terms: Terms, name: str) -> Terms:
    return (*terms[:-1], Term(*terms[-1][:3], name))


@cache
def _form_terms(form: tuple[int, ...], further_order_db: float) -> Terms:
    order = sum(map(abs, form))
    if order == 3:
        return _weight_terms(form)
    step = Term(f"{_ORDINALS[order].capitalize()} order against the third", -further_order_db * (order - 3), True)
    return (*_weight_terms(form), step)


def _conversion_terms(radio: Radio, form: tuple[int, ...]) -> Terms:
    order = sum(map(abs, form))
    iip_dbm = intercept_dbm(radio, order)
    label = f"The receiver's {_ORDINALS[order]}-order intercept, {iip_dbm:+g} dBm{TIMES[order - 1]}"
    assumed = order == 4 or f"iip{order}_dbm" in radio.assumed
    return (Term(label, -(order - 1.0) * iip_dbm, assumed), *_weight_terms(form))


@cache
def _weight_terms(form: tuple[int, ...]) -> Terms:
    value_db = weight_db(form)
    return (Term("Weight of this mix of signals", value_db),) if abs(value_db) > 1e-9 else ()


def _figure(label: str, radio: Radio, field: str, sign: float = 1.0) -> Term:
    return Term(label, sign * getattr(radio, field), field in radio.assumed)
