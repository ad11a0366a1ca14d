"""Intermodulation made in the victim's own front end (ASRI §2.2).

level = Σ |kᵢ|·(Pᵢ − I(i, victim) − preselector) − (n − 1)·IIPn + W + share
"""

from collections.abc import Sequence

import numpy as np

from analysis.rf.equipment import Radio
from analysis.rf.inputs import Station
from analysis.rf.mechanisms.base import BaseMechanism, Cases, Wording, WorkSite
from analysis.rf.mechanisms.mixing import share_db, share_terms, weight_terms, weights_db
from analysis.rf.mechanisms.terms import ORDINALS, TIMES, Budgets, Column, Terms, chained, each
from analysis.rf.paths.arrays import Floats
from analysis.rf.paths.scene import Scene, once_per_scene
from analysis.rf.results import Term

HIGHEST_ORDER = {2: 5, 3: 5}  # that gets a level, by the number of signals


class ReceiverIM(BaseMechanism):
    name = "receiver_im"
    wording = Wording(
        label="Receiver intermodulation",
        noun="intermodulation",
        sound="other voices",
        effect="{sources} mix inside the receiver of {victim} and land on its channel{at}",
        cause="{product} is made in the receiver of {victim}",
        suspect="{sources}, mixing inside this receiver",
    )
    made_in_receiver = True

    def level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        sizes = np.abs(cases.coefficients)
        signals_dbm: Floats = (sizes * scene.received_dbm[cases.victim[:, None], cases.sources]).sum(axis=1)
        made_db: Floats = conversion_db(scene)[sizes.sum(axis=1), cases.victim]
        return signals_dbm + made_db + weights_db(cases.coefficients) + share_db(scene, cases)

    def budget(self, budgets: Budgets, cases: Cases) -> Column:
        scene = budgets.scene
        signals = budgets.arrivals(cases.sources, cases.victim, np.abs(cases.coefficients))
        radio = scene.radio_number[cases.victim]
        made = each(lambda number, *mix: _conversion_terms(scene.radios[number], mix), radio, *cases.coefficients.T)
        return chained(signals, made, share_terms(scene, cases))

    def work_site(self, origin: Station, sources: Sequence[Station], victim: Station, detail: int) -> WorkSite:
        return WorkSite(victim, [("receive", source.frequency_hz) for source in sources])


def intercept_dbm(radio: Radio, order: int) -> float:
    """IIPn. No data sheet gives the fourth order's, so it is taken as halfway between the third and the fifth."""
    return (radio.iip2_dbm, radio.iip3_dbm, (radio.iip3_dbm + radio.iip5_dbm) / 2, radio.iip5_dbm)[order - 2]


@once_per_scene
def conversion_db(scene: Scene) -> Floats:
    """[order, victim]: −(n − 1)·IIPn."""
    table = np.zeros((6, scene.size))
    for radio, stations in scene.by_radio(np.arange(scene.size)):
        table[2:, stations] = [[-(order - 1) * intercept_dbm(radio, order)] for order in range(2, 6)]
    return table


def _conversion_terms(radio: Radio, mix: tuple[int, ...]) -> Terms:
    order = sum(map(abs, mix))
    iip_dbm = intercept_dbm(radio, order)
    label = f"The receiver's {ORDINALS[order]}-order intercept, {iip_dbm:+g} dBm{TIMES[order - 1]}"
    assumed = order == 4 or f"iip{order}_dbm" in radio.assumed
    return (Term(label, -(order - 1.0) * iip_dbm, assumed), *weight_terms(mix))
