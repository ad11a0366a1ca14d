"""Harmonics, declared spurs, a receiver's image and IF, and oscillator leakage (ASRI §2.1.3)."""

from collections.abc import Iterator, Sequence
from enum import IntEnum

import numpy as np

from analysis.rf.equipment import Radio
from analysis.rf.inputs import Station
from analysis.rf.mechanisms.base import Cases, Pairs, SingleSource, Wording, WorkSite
from analysis.rf.mechanisms.terms import ORDINALS, Budgets, Column
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import NO_PATH_DB, Link, Scene
from analysis.rf.results import Note, Term

HARMONICS = range(2, 6)


class Spur(IntEnum):
    """A case's `detail`. A harmonic has its own number."""

    DECLARED = -1
    IMAGE = -2
    INTERMEDIATE = -3
    LEAKAGE = -4


# A carrier that the receiver hears besides its channel. The other kinds are sent out on that channel.
_RESPONSES = (Spur.IMAGE, Spur.INTERMEDIATE)


class Spurious(SingleSource):
    name = "spurious"
    wording = Wording(
        label="Spurious signal",
        noun="stray signal",
        sound="other voices",
        effect="A stray signal from {sources} reaches {victim}{at}",
        cause="A stray signal from {sources} reaches {victim}",
        suspect="A stray signal from {sources}",
    )

    def pairs(self, scene: Scene) -> Iterator[Pairs]:
        for number in HARMONICS:
            yield from _emissions(scene, number, scene.powered, number * scene.carrier_hz)
        for number, radio in enumerate(scene.radios):
            for offset_hz in _declared_spurs(radio):
                senders = scene.powered & (scene.radio_number == number)
                yield from _emissions(scene, Spur.DECLARED, senders, scene.carrier_hz + offset_hz)
        if_hz = scene.figure(lambda radio: radio.if_hz or 0).astype(np.int64)
        has_if = scene.receives & (if_hz > 0)
        if not has_if.any():
            return
        step_hz = if_hz * scene.figure(lambda radio: 1 if radio.oscillator_side == "high" else -1).astype(np.int64)
        for kind, heard_hz in ((Spur.IMAGE, np.abs(scene.listen_hz + 2 * step_hz)), (Spur.INTERMEDIATE, if_hz)):
            heard = np.abs(scene.carrier_hz[:, None] - heard_hz) <= scene.reach_hz
            yield Pairs(heard & scene.powered[:, None] & has_if, scene.carrier_hz, kind)
        yield from _emissions(scene, Spur.LEAKAGE, has_if, np.abs(scene.listen_hz + step_hz))

    def level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        """The carrier, unless it is leakage, and the kind's own figure, less the path."""
        level_dbm = np.where(self.never_stops(cases), 0.0, scene.power_dbm[cases.source])
        level_dbm += [term.value_db for term, _ in _own_terms(scene, cases)]
        for kind in set(cases.detail.tolist()):
            level_dbm -= (cases.detail == kind) * _link(scene, kind).total_db[cases.source, cases.victim]
        return level_dbm

    def budget(self, budgets: Budgets, cases: Cases) -> Column:
        scene, kinds = budgets.scene, cases.detail.tolist()
        own = list(_own_terms(scene, cases))
        for row, (_, cause) in enumerate(own):
            budgets.notes[row].append(cause)
        paths = {
            kind: budgets.paths(_link(scene, kind), cases.source, cases.victim, 1 * (cases.detail == kind))
            for kind in set(kinds)
        }
        sent = budgets.carriers(cases.source, 1 * ~self.never_stops(cases))
        return [
            (*sent[row], *paths[kind][row], term) if kind in _RESPONSES else (*sent[row], term, *paths[kind][row])
            for row, (kind, (term, _)) in enumerate(zip(kinds, own, strict=True))
        ]

    def work_site(self, origin: Station, sources: Sequence[Station], victim: Station, detail: int) -> WorkSite:
        if detail in _RESPONSES:
            return WorkSite(victim, [("receive", origin.frequency_hz)])
        return WorkSite(origin, [("receive" if detail == Spur.LEAKAGE else "transmit", victim.listen_hz)])

    def order(self, cases: Cases) -> Ints:
        return np.maximum(cases.detail, 1)

    def never_stops(self, cases: Cases) -> Mask:
        is_leakage: Mask = cases.detail == Spur.LEAKAGE
        return is_leakage


def _emissions(scene: Scene, kind: int, senders: Mask, frequency_hz: Ints) -> Iterator[Pairs]:
    low_hz, high_hz = scene.listening_hz
    senders = senders & (frequency_hz >= low_hz) & (frequency_hz <= high_hz)
    if senders.any():
        heard = np.abs(frequency_hz[:, None] - scene.listen_hz) <= scene.reach_hz
        yield Pairs(heard & senders[:, None] & scene.receives, frequency_hz, kind)


def _declared_spurs(radio: Radio) -> dict[int, float]:
    """dBc by offset. Of two on one offset the stronger counts."""
    return {round(offset_hz): level_dbc for offset_hz, level_dbc in sorted(radio.spurs_dbc)}


def _link(scene: Scene, kind: int) -> Link:
    if kind in _RESPONSES:
        return scene.carrier_to_receiver
    return scene.leakage_to_receiver if kind == Spur.LEAKAGE else scene.emission_to_receiver


def _own_terms(scene: Scene, cases: Cases) -> Iterator[tuple[Term, str]]:
    """For each row, the term that is its kind's own, and its cause in words."""
    offsets_hz = cases.frequency_hz - scene.carrier_hz[cases.source]
    columns = (column.tolist() for column in (cases.detail, cases.source, cases.victim, offsets_hz))
    for kind, source, victim, offset_hz in zip(*columns, strict=True):
        yield _own_term(kind, scene.stations[source], scene.stations[victim], offset_hz)


def _own_term(kind: int, sender: Station, hearer: Station, offset_hz: int) -> tuple[Term, str]:
    """A radio that a remedy tries may lack the spur or the IF, and then nothing gets through."""
    leaving, lies = f"Signal leaving {sender.name}", f"lies on {hearer.name}'s channel."

    def term(owner: Station, label: str, field: str, value_db: float, subtotal: str = "") -> Term:
        assumed, label = field in owner.radio.assumed, f"{owner.name}'s {label}"
        return Term(label, value_db, assumed, subtotal, stations=(owner.name,), unit="dBm" if is_leakage else "dB")

    is_leakage = kind == Spur.LEAKAGE
    if kind in HARMONICS:
        harmonic = term(sender, f"{ORDINALS[kind]} harmonic", "harmonic_dbc", sender.radio.harmonic_dbc, leaving)
        return harmonic, f"{harmonic.label} {lies}"
    if kind == Spur.DECLARED:
        level_dbc = _declared_spurs(sender.radio).get(offset_hz, -NO_PATH_DB)
        own = term(sender, f"spur {offset_hz / 1e6:+.3f} MHz from its carrier", "spurs_dbc", level_dbc, leaving)
        cause = f"A declared spur of {sender.name}'s radio {lies}"
    elif is_leakage:
        level_dbm = sender.radio.oscillator_leakage_dbm if sender.radio.if_hz else -NO_PATH_DB
        own = term(sender, "oscillator leakage", "oscillator_leakage_dbm", level_dbm)
        cause = f"The oscillator of {sender.name}'s receiver {lies}"
    else:
        short, spelled = ("image", "image") if kind == Spur.IMAGE else ("IF", "intermediate")
        field = f"{short.lower()}_rejection_db"  # it includes the preselector's
        rejection_db = getattr(hearer.radio, field) if hearer.radio.if_hz else NO_PATH_DB
        own = term(hearer, f"{short} rejection", field, -1.0 * rejection_db)
        cause = f"{sender.name}'s carrier lies on {hearer.name}'s {spelled} frequency."
    return own, Note(cause, stations=(sender.name, hearer.name))  # unlike a harmonic, it tells how a radio is built
