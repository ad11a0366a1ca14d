"""Blocking, or receiver desensitisation (ASRI §1.6, §2.1.2): a carrier against what the victim tolerates."""

from collections.abc import Iterator

from analysis.rf.mechanisms.base import CarrierInReceiver, Cases, Pairs, Wording, offset_hz
from analysis.rf.mechanisms.terms import curve_is_assumed
from analysis.rf.paths.arrays import Floats, Mask
from analysis.rf.paths.scene import Scene


class Blocking(CarrierInReceiver):
    name = "blocking"
    wording = Wording(
        label="Blocking",
        noun="blocking",
        sound="missed calls",
        limit="tolerated carrier at this offset",
        effect="The carrier of {sources} deafens {victim}",
        lesser_effect="The carrier of {sources} can dull the receiver of {victim}",
        cause="The carrier of {sources} deafens the receiver of {victim}",
        suspect="The carrier of {sources}, deafening this receiver",
    )
    limit_field = "tolerated_dbm"
    held_to_isolation = True

    def pairs(self, scene: Scene) -> Iterator[Pairs]:
        yield Pairs(scene.disturbs, scene.carrier_hz)

    def limit_dbm(self, scene: Scene, cases: Cases) -> Floats:
        return scene.tolerated_dbm(cases.source, cases.victim)

    def lowest_limit_dbm(self, scene: Scene) -> Floats:
        return scene.figure(lambda radio: min(level_dbm for _, level_dbm in radio.tolerated_dbm))

    def limit_is_assumed(self, scene: Scene, cases: Cases) -> Mask:
        return curve_is_assumed(scene, "tolerated_dbm", cases.victim, offset_hz(scene, cases))
