"""Transmitter noise (ASRI §1.6): P + noise_dBc(offset) − I, against the victim's noise floor."""

from collections.abc import Iterator, Sequence

from analysis.rf.inputs import Station
from analysis.rf.mechanisms.base import Cases, Pairs, SingleSource, Wording, WorkSite, offset_hz
from analysis.rf.mechanisms.terms import Budgets, Column, Terms, chained, curve_is_assumed
from analysis.rf.paths.arrays import Floats
from analysis.rf.paths.scene import Scene
from analysis.rf.results import Term


class TransmitterNoise(SingleSource):
    name = "transmitter_noise"
    wording = Wording(
        label="Transmitter noise",
        noun="noise",
        sound="hiss",
        limit="noise floor",
        effect="Noise from {sources} reaches {victim}{at}",
        cause="{sources} sends out noise on the channel of {victim}",
        suspect="Noise from the transmitter of {sources}",
    )
    limit_field = "noise_floor_dbm"
    held_to_isolation = True

    def pairs(self, scene: Scene) -> Iterator[Pairs]:
        yield Pairs(scene.disturbs & scene.powered[:, None], None)

    def level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        source, victim = cases.source, cases.victim
        sent_dbm = scene.power_dbm[source] + scene.noise_dbc(source, victim)
        return sent_dbm - scene.emission_to_receiver.total_db[source, victim]

    def limit_dbm(self, scene: Scene, cases: Cases) -> Floats:
        return scene.figure(lambda radio: radio.noise_floor_dbm)[cases.victim]

    def budget(self, budgets: Budgets, cases: Cases) -> Column:
        scene, source, victim = budgets.scene, cases.source, cases.victim
        apart_hz = offset_hz(scene, cases)
        assumed = curve_is_assumed(scene, "noise_dbc", source, apart_hz)
        figures = (column.tolist() for column in (apart_hz / 1e6, scene.noise_dbc(source, victim), assumed))
        noise = map(_noise_terms, map(scene.names.__getitem__, source.tolist()), *figures)
        return chained(budgets.carriers(source), noise, budgets.paths(scene.emission_to_receiver, source, victim))

    def work_site(self, origin: Station, sources: Sequence[Station], victim: Station, detail: int) -> WorkSite:
        return WorkSite(origin, [("transmit", victim.listen_hz)])


def _noise_terms(name: str, offset_mhz: float, noise_dbc: float, assumed: bool) -> Terms:
    label = f"{name}'s noise {offset_mhz:.3f} MHz from its carrier"
    return (Term(label, noise_dbc, assumed, f"Noise leaving {name}", stations=(name,)),)
