"""Cross modulation (ASRI §2.1.4): the victim's front end carries a strong AM signal's voice over to the wanted one."""

from collections.abc import Iterator

from analysis.rf.mechanisms.base import CarrierInReceiver, Cases, Pairs, Wording
from analysis.rf.paths.arrays import Floats
from analysis.rf.paths.scene import Scene

UNDER_IIP3_DB = 16.0  # where a tenth of the modulation is carried over


class CrossModulation(CarrierInReceiver):
    name = "cross_modulation"
    wording = Wording(
        label="Cross modulation",
        noun="cross modulation",
        sound="other voices",
        limit="limit for cross modulation",
        effect="The voice on {sources} carries over into {victim}",
        lesser_effect="The voice on {sources} may carry over into {victim}",
        cause="The voice of {sources} carries over in the receiver of {victim}",
        suspect="The voice of {sources}, carried over inside this receiver",
    )
    limit_field = "iip3_dbm"

    def pairs(self, scene: Scene) -> Iterator[Pairs]:
        is_am = scene.figure(lambda radio: radio.modulation == "am") > 0
        yield Pairs(scene.disturbs & is_am[:, None], scene.carrier_hz)

    def limit_dbm(self, scene: Scene, cases: Cases) -> Floats:
        return self.lowest_limit_dbm(scene)[cases.victim]

    def lowest_limit_dbm(self, scene: Scene) -> Floats:
        return scene.figure(lambda radio: radio.iip3_dbm - UNDER_IIP3_DB)
