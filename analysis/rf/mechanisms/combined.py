"""Interferers that are no conflicts alone, and together disturb a receiver for too long. See `disturbance`."""

from collections.abc import Sequence

import numpy as np

from analysis.rf.inputs import Station
from analysis.rf.mechanisms.base import BaseMechanism, Cases, Wording, WorkSite
from analysis.rf.mechanisms.terms import Budgets, Column
from analysis.rf.paths.arrays import Floats, Ints
from analysis.rf.paths.scene import Scene
from analysis.rf.results import Term

DETAIL_PER_DB = 100


class Combined(BaseMechanism):
    """Its level is what the interferers' sum passes for as long as makes a conflict.

    That follows from all the interferers and not from the three sources named, so a case carries it: `detail` is the
    excess in hundredths of a decibel. It holds only in the scene where it was found.
    """

    name = "combined"
    wording = Wording(
        label="Several together",
        noun="several signals together",
        sound="other voices",
        effect="Signals that are no conflict alone together disturb {victim}, above all those of {sources}",
        cause="Signals that are no conflict alone together disturb {victim}",
        suspect="Several signals together, above all those of {sources}",
    )

    def level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        return self.limit_dbm(scene, cases) + cases.detail / DETAIL_PER_DB

    def budget(self, budgets: Budgets, cases: Cases) -> Column:
        seconds = 3600 * budgets.scene.criteria.conflict_probability
        label = f"What the signals together pass for {seconds:.3g} s an hour, as one signal on the channel"
        levels_dbm = self.level_dbm(budgets.scene, cases).tolist()
        return [(Term(label, level_dbm, unit="dBm"),) for level_dbm in levels_dbm]

    def work_site(self, origin: Station, sources: Sequence[Station], victim: Station, detail: int) -> WorkSite:
        return WorkSite(victim, [("receive", source.frequency_hz) for source in sources])

    def order(self, cases: Cases) -> Ints:
        return np.ones_like(cases.victim)
