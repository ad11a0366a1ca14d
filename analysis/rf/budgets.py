"""A finding's level term by term, in the order in which ASRI §2.3.1 works its example."""

from collections.abc import Callable
from functools import cache

from analysis.rf.equipment import Curve, Radio
from analysis.rf.losses import point_db
from analysis.rf.mixes import weight_db
from analysis.rf.propagation import LIGHT_FT_PER_S
from analysis.rf.receiver_im import intercept_dbm
from analysis.rf.results import Mechanism, Term
from analysis.rf.scene import Link, Scene
from analysis.rf.spurious import Spur, declared_spurs, link_of
from analysis.rf.transmitter_im import EQUAL_WITHIN_DB, TEST_ISOLATION_DB, im_attenuation_db

Terms = tuple[Term, ...]
Notes = tuple[str, ...]
# Terms, notes, and whether the limit is an assumed figure.
Budget = tuple[Terms, Notes, bool]

_ORDINALS = {2: "second", 3: "third", 4: "fourth", 5: "fifth", 6: "sixth", 7: "seventh"}
_TIMES = ("", "", " × 2", " × 3", " × 4", " × 5", " × 6")


class Budgets:
    """Thousands of findings share a few paths, so each run of terms is made once and remembered."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._stations = scene.stations
        self._power_dbm: list[float] = scene.power_dbm.tolist()
        self._carriers: dict[tuple[int, int], Terms] = {}
        self._arrivals: dict[tuple[int, int, int], tuple[Terms, Notes]] = {}
        self._conversions: dict[tuple[int, tuple[int, ...]], Terms] = {}
        self._hosts: dict[int, Terms] = {}

    def of(self, mechanism: Mechanism) -> Callable[[int, list[int], tuple[int, ...], int, int], Budget]:
        """The function that takes a hit's victim, sources, coefficients, frequency and detail."""
        return {
            "transmitter_im": self._transmitter_im,
            "receiver_im": self._receiver_im,
            "transmitter_noise": self._noise,
            "blocking": self._blocking,
            "cross_modulation": self._cross_modulation,
            "spurious": self._spurious,
            "co_channel": self._co_channel,
        }[mechanism]

    def _transmitter_im(self, victim: int, sources: list[int], form: tuple[int, ...], _: int, host: int) -> Budget:
        scene, station = self._scene, self._stations[host]
        notes: Notes = ()
        if (terms := self._hosts.get(host)) is None:
            assumed = station.im_attenuation_db is None and "im_attenuation_db" in station.radio.assumed
            terms = self._hosts[host] = (
                *self._carrier(host),
                Term(f"{station.name}'s IM attenuation", -im_attenuation_db(station), assumed),
                Term("Isolation that the IM attenuation test includes", TEST_ISOLATION_DB),
            )
        for source, coefficient in zip(sources, form, strict=False):
            if source == host:
                continue
            times = abs(coefficient)
            path, path_notes = self._path(scene.carrier_to_transmitter, source, host, times)
            terms, notes = terms + path, notes + path_notes
            if (stronger_db := self._power_dbm[source] - self._power_dbm[host] - EQUAL_WITHIN_DB) > 0:
                label = f"{self._stations[source].name} is stronger than {station.name}, beyond 5 dB{_TIMES[times]}"
                terms += (Term(label, times * stronger_db),)
        terms += _form_terms(form, scene.criteria.further_order_db)
        path, path_notes = self._path(scene.emission_to_receiver, host, victim)
        terms = _subtotalled(terms, f"Product leaving {station.name}") + path
        return terms, notes + path_notes, "threshold_dbm" in self._stations[victim].radio.assumed

    def _receiver_im(self, victim: int, sources: list[int], form: tuple[int, ...], _: int, __: int) -> Budget:
        terms: Terms = ()
        notes: Notes = ()
        for source, coefficient in zip(sources, form, strict=False):
            key = source, victim, abs(coefficient)
            arrival, arrival_notes = self._arrivals.get(key) or self._arrival(*key)
            terms += arrival
            notes += arrival_notes
        radio = self._stations[victim].radio
        if (conversion := self._conversions.get((id(radio), form))) is None:
            conversion = self._conversions[id(radio), form] = _conversion_terms(radio, form)
        return terms + conversion, notes, "threshold_dbm" in radio.assumed

    def _noise(self, victim: int, sources: list[int], _: tuple[int, ...], frequency_hz: int, __: int) -> Budget:
        scene, source = self._scene, sources[0]
        station = self._stations[source]
        offset_hz = abs(station.frequency_hz + station.offset_hz - frequency_hz)
        noise = Term(
            f"{station.name}'s noise {offset_hz / 1e6:.3f} MHz from its carrier",
            point_db(station.radio.noise_dbc, offset_hz),
            _curve_is_assumed(station.radio, "noise_dbc", offset_hz),
            f"Noise leaving {station.name}",
        )
        path, notes = self._path(scene.emission_to_receiver, source, victim)
        return (*self._carrier(source), noise, *path), notes, "noise_floor_dbm" in self._stations[victim].radio.assumed

    def _blocking(self, victim: int, sources: list[int], _: tuple[int, ...], frequency_hz: int, __: int) -> Budget:
        offset_hz = abs(frequency_hz - self._scene.listen_hz.item(victim))
        assumed = _curve_is_assumed(self._stations[victim].radio, "tolerated_dbm", offset_hz)
        return *self._arrival(sources[0], victim, 1), assumed

    def _cross_modulation(self, victim: int, sources: list[int], _: tuple[int, ...], __: int, ___: int) -> Budget:
        return *self._arrival(sources[0], victim, 1), "iip3_dbm" in self._stations[victim].radio.assumed

    def _co_channel(self, victim: int, sources: list[int], _: tuple[int, ...], __: int, ___: int) -> Budget:
        path, notes = self._path(self._scene.carrier_to_receiver, sources[0], victim)
        return self._carrier(sources[0]) + path, notes, "threshold_dbm" in self._stations[victim].radio.assumed

    def _spurious(self, victim: int, sources: list[int], _: tuple[int, ...], frequency_hz: int, kind: int) -> Budget:
        source = sources[0]
        sender, hearer = self._stations[source], self._stations[victim]
        carrier = self._carrier(source)
        path, notes = self._path(link_of(self._scene, kind), source, victim)
        leaving = f"Signal leaving {sender.name}"
        if kind == Spur.IMAGE:
            cause = f"{sender.name}'s carrier lies on {hearer.name}'s image frequency."
            terms = (
                *carrier,
                *path,
                _figure(f"{hearer.name}'s image rejection", hearer.radio, "image_rejection_db", -1),
            )
        elif kind == Spur.INTERMEDIATE:
            cause = f"{sender.name}'s carrier lies on {hearer.name}'s intermediate frequency."
            terms = (*carrier, *path, _figure(f"{hearer.name}'s IF rejection", hearer.radio, "if_rejection_db", -1))
        elif kind == Spur.LEAKAGE:
            cause = f"The oscillator of {sender.name}'s receiver lies on {hearer.name}'s channel."
            terms = (_figure(f"{sender.name}'s oscillator leakage", sender.radio, "oscillator_leakage_dbm"), *path)
        elif kind == Spur.DECLARED:
            cause = f"A declared spur of {sender.name}'s radio lies on {hearer.name}'s channel."
            offset_hz = frequency_hz - sender.frequency_hz - sender.offset_hz
            label = f"{sender.name}'s spur {offset_hz / 1e6:+.3f} MHz from its carrier"
            spur = Term(label, declared_spurs(sender.radio)[offset_hz], "spurs_dbc" in sender.radio.assumed, leaving)
            terms = (*carrier, spur, *path)
        else:
            cause = f"{sender.name}'s {_ORDINALS[kind]} harmonic lies on {hearer.name}'s channel."
            harmonic = _figure(f"{sender.name}'s {_ORDINALS[kind]} harmonic", sender.radio, "harmonic_dbc")
            terms = (*carrier, harmonic._replace(subtotal=leaving), *path)
        return terms, (cause, *notes), "threshold_dbm" in hearer.radio.assumed

    def _carrier(self, source: int, times: int = 1) -> Terms:
        if (terms := self._carriers.get((source, times))) is None:
            station = self._stations[source]
            label = f"{station.name}'s carrier, {station.power_w:,g} W{_TIMES[times]}"
            terms = self._carriers[source, times] = (Term(label, times * self._power_dbm[source]),)
        return terms

    def _arrival(self, source: int, victim: int, times: int) -> tuple[Terms, Notes]:
        """A carrier on its way into a receiver."""
        if (arrival := self._arrivals.get((source, victim, times))) is None:
            path, notes = self._path(self._scene.carrier_to_receiver, source, victim, times)
            if rejection_db := self._scene.preselector_db.item(source, victim):
                station = self._stations[victim]
                assumed = "preselector_db" in station.radio.assumed
                path += (Term(f"{station.name}'s preselector{_TIMES[times]}", -times * rejection_db, assumed),)
            arrival = self._arrivals[source, victim, times] = self._carrier(source, times) + path, notes
        return arrival

    def _path(self, link: Link, sender: int, taker: int, times: int = 1) -> tuple[Terms, Notes]:
        geometry = self._scene.geometry
        start, end = self._stations[sender], self._stations[taker]
        space_db = link.space_db.item(sender, taker)
        notes: Notes = ()
        assumed = False
        if geometry.measured.item(sender, taker):
            label = f"Measured isolation from {start.name} to {end.name}"
        elif start.antenna.name == end.antenna.name:
            label = f"{'Combiner' if space_db else 'Shared antenna'} from {start.name} to {end.name}"
            assumed = any(one.filter.assumed for one in start.filters + end.filters if one.filter.kind == "combiner")
        else:
            distance_ft = geometry.distance_ft.item(sender, taker)
            surveyed = " as surveyed" if geometry.surveyed.item(sender, taker) else ""
            label = f"Space from {start.name} to {end.name}, {round(distance_ft):,} ft{surveyed}"
            if distance_ft * link.frequency_hz.item(sender, taker) < LIGHT_FT_PER_S:
                first, second = sorted((start.name, end.name))
                notes = (
                    f"The antennas of {first} and {second} are under one wavelength apart, where the isolation "
                    "formula is out of its range. Measure the isolation.",
                )
        terms: Terms = (Term(label + _TIMES[times], 0.0 - times * space_db, assumed),)
        if link.total_db is not link.space_db:
            before = self._feed(sender, link.sender_db.item(sender, taker), times)
            terms = before + terms + self._feed(taker, link.taker_db.item(sender, taker), times)
        return terms, notes

    def _feed(self, number: int, loss_db: float, times: int) -> Terms:
        if not loss_db:
            return ()
        station = self._stations[number]
        cable = station.cable if station.cable_length_ft else None
        parts = "cable and filters" if cable and station.filters else "cable" if cable else "filters"
        assumed = bool(cable and cable.assumed) or any(one.filter.assumed for one in station.filters)
        return (Term(f"{station.name}'s {parts}{_TIMES[times]}", -times * loss_db, assumed),)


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
    label = f"The receiver's {_ORDINALS[order]}-order intercept, {iip_dbm:+g} dBm{_TIMES[order - 1]}"
    return (Term(label, -(order - 1) * iip_dbm, order == 4 or f"iip{order}_dbm" in radio.assumed), *_weight_terms(form))


def _weight_terms(form: tuple[int, ...]) -> Terms:
    value_db = weight_db(form)
    return (Term("Weight of this mix of signals", value_db),) if abs(value_db) > 1e-9 else ()


def _figure(label: str, radio: Radio, field: str, sign: int = 1) -> Term:
    return Term(label, sign * getattr(radio, field), field in radio.assumed)


def _curve_is_assumed(radio: Radio, field: str, offset_hz: int) -> bool:
    curve: Curve = getattr(radio, field)
    at_an_end = len(curve) < 3 or not curve[1][0] <= offset_hz <= curve[-2][0]
    return field in radio.assumed or (at_an_end and "curve_ends" in radio.assumed)
