"""Chooses the filters for one layout. Every choice is judged by the engine's own search, as a study would judge it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.rf.equipment import FittedFilter
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms.base import is_probable
from analysis.rf.mechanisms.disturbance import Disturbance
from analysis.rf.paths.arrays import Floats, Ints, Mask, sums
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import tunings
from analysis.rf.remedies.plans import Measures
from analysis.rf.remedies.tracker import LEAST_SPARE_DB
from analysis.rf.roof_planning.effort import Effort
from analysis.rf.roof_planning.kits import Kits, Routes, can_conflict_alone, summed_by
from analysis.rf.search.interferers import find_interferers
from analysis.rf.search.pool import Scope
from analysis.rf.study import pairs_that_still_hold

_MOST_ROUNDS = 30
_NEAR_DB = 12.0  # under the level sought, an interferer may still add to a receiver's time
_WORTH_PARING = 15.0  # a trial that is heavier by more burden than this is given up
_LEAST_GAIN = 0.02  # in harm
_SURELY_TOO_LONG = 4.0  # times the allowance, summed as if no two interferers were on the air together


class _Verdict(NamedTuple):
    failing: Mask  # the receivers that lack what is sought for them
    faults: int  # those, and the interferers that are too strong by themselves
    routes: Routes  # to the failing receivers


class Fitting:
    """A kit for each station, as an array of kits' numbers. Stations are numbered by name, as a study numbers them."""

    def __init__(
        self, snapshot: Snapshot, kits: Kits, spare_db: float, least_loss_db: Mapping[str, float], effort: Effort
    ) -> None:
        """`least_loss_db` is what to start from, for the stations whose own loss is to spare their neighbours."""
        self._stations = sorted(snapshot.stations, key=lambda station: station.name)
        self._pairs, self._criteria = pairs_that_still_hold(snapshot)[0], snapshot.criteria
        self._kits, self._effort = kits, effort
        self._burdens = kits.burdens(self._stations)
        self._proposed = np.array([station.proposed for station in self._stations])
        self._verdicts: dict[bytes, _Verdict] = {}
        self._sought_db = np.zeros(len(self._stations))  # the excess that each receiver may have
        self._chosen: Ints = np.zeros(len(self._stations), dtype=np.int64)

        bare = self._judge(self._chosen)
        self._bare = bare.routes
        least_db = np.array([least_loss_db.get(station.name, 0.0) for station in self._stations])
        self._allowed = np.where(kits.through_db < least_db[:, None], np.inf, self._burdens)
        if bare.faults:
            self._seek(bare.failing, spare_db)
            self._chosen = self._completed(self._allowed.argmin(axis=1), self._allowed)
        if spare_db > LEAST_SPARE_DB and (short := self._judge(self._chosen).failing).any():
            self._seek(short, LEAST_SPARE_DB)
            self._chosen = self._completed(self._chosen, self._allowed)
        self._chosen = self._pared(self._chosen)

    @property
    def rank(self) -> tuple[int, float]:
        """What is left unsolved, and then the burden."""
        return self._rank(self._chosen)

    def measures(self) -> Measures:
        """The filters, each with the licensees whose proposed stations call for it as its payers."""
        measures = []
        for site in np.flatnonzero(self._chosen).tolist():
            station, routes = self._stations[site], self._bare.take(np.flatnonzero(self._bare.site == site))
            harm = np.repeat(routes.harm(routes.excess_db[:, None]), routes.parties.shape[1])
            blame = sums(routes.parties.ravel(), harm, len(self._stations)) * self._proposed
            causes = [site] if station.proposed else np.flatnonzero(blame >= blame.max() / 2).tolist()
            licensees = (self._stations[number].licensee for number in causes if self._proposed[number])
            payers = tuple(dict.fromkeys(filter(None, licensees)))
            parts = self._kits.filters[self._chosen.item(site)]
            measures += [replace(self._kits.measure(station, part), payers=payers) for part in parts]
        return tuple(measures)

    def polish(self) -> None:
        """Forbid each kit in turn, and see whether work elsewhere makes up for it with less burden."""
        for site in self._heaviest_first(self._chosen):
            if self._effort.is_spent:
                return
            if not (kit := self._chosen.item(site)):
                continue
            allowed, start = self._burdens.copy(), self._chosen.copy()
            allowed[site, kit:], start[site] = np.inf, 0
            trial = self._completed(start, allowed, by_loss_too=True)
            if self._judge(trial).faults <= self.rank[0] and self._rank(trial)[1] < self.rank[1] + _WORTH_PARING:
                self._chosen = min(self._chosen, self._pared(trial), key=self._rank)

    def _seek(self, receivers: Mask, spare_db: float) -> None:
        self._sought_db[receivers] = -spare_db
        self._verdicts.clear()

    def _rank(self, chosen: Ints) -> tuple[int, float]:
        return self._judge(chosen).faults, round(float(self._burdens[np.arange(len(chosen)), chosen].sum()), 3)

    def _judge(self, chosen: Ints) -> _Verdict:
        if (key := chosen.tobytes()) in self._verdicts:
            return self._verdicts[key]
        stations = list(self._stations)
        for site in np.flatnonzero(chosen).tolist():
            added = (FittedFilter(filter=part) for part in self._kits.filters[chosen.item(site)])
            stations[site] = replace(stations[site], filters=(*stations[site].filters, *added))
        scene = Scene(tunings(stations), self._pairs, self._criteria)
        number = np.unique(scene.owner, return_inverse=True)[1]
        found = find_interferers(scene, Scope(focus=self._proposed[number], tick=self._effort.tick))
        self._effort.spend(scene, found)
        victim, sought_db = found.cases.victim, self._sought_db[number]
        time = Disturbance.of(found, scene.duty, scene.owner).probability(10 ** (sought_db / 10))
        too_strong = can_conflict_alone(scene, found) & (found.excess_db > sought_db[victim])
        failing = np.zeros(len(stations), dtype=bool)
        failing[number[is_probable(time, self._criteria) & (time > 0)]] = failing[number[victim[too_strong]]] = True
        floor_db = np.where(failing[number], sought_db - _NEAR_DB, np.inf)
        routes = self._kits.routes(scene, found, floor_db[victim]).renumbered(number)
        self._verdicts[key] = _Verdict(failing, int(failing.sum() + too_strong.sum()), routes)
        return self._verdicts[key]

    def _completed(self, chosen: Ints, burdens: Floats, *, by_loss_too: bool = False) -> Ints:
        """Add filters until no receiver fails, or none helps. Each round eases every failing receiver at one radio."""
        counts, chosen = self._kits.counts, chosen.copy()
        for _ in range(_MOST_ROUNDS):
            routes = self._judge(chosen).routes
            routes = self._with_own_losses(routes) if by_loss_too else routes
            each, present = np.arange(len(routes.site)), chosen[routes.site]
            off_db = routes.part_db @ counts
            over_db = routes.excess_db - self._sought_db[routes.victim]
            harm = routes.harm(over_db[:, None] + off_db[each, present, None] - off_db)
            gain = harm[each, present, None] - harm
            heavier = np.isfinite(burdens) & (np.arange(burdens.shape[1]) > chosen[:, None])
            keys, at_victim = summed_by(routes.victim * len(chosen) + routes.site, gain)
            victims, sites = np.divmod(keys, len(chosen))
            most = np.where(heavier[sites], at_victim, 0.0).max(axis=1, initial=0.0)
            order = np.lexsort((-most, victims))
            leading = order[np.unique(victims[order], return_index=True)[1]]
            worked = np.unique(sites[leading[most[leading] > _LEAST_GAIN]]).tolist()
            if not worked:
                break
            for site in worked:
                kits = np.flatnonzero(heavier[site])
                more = burdens[site, kits] - self._burdens[site, chosen[site]]
                chosen[site] = kits[(at_victim[sites == site].sum(axis=0)[kits] / (more + 0.01)).argmax()]
        return chosen

    def _with_own_losses(self, routes: Routes) -> Routes:
        """Each route again for every newcomer in it, as if cured there by the insertion loss of a bandpass filter."""
        row, slot = np.nonzero((routes.times > 0) & self._proposed[routes.parties])
        part_db = routes.times[row, slot, None] * self._kits.part_through_db
        more = routes.take(row)._replace(site=routes.parties[row, slot], part_db=part_db)
        return routes.joined(more)

    def _pared(self, chosen: Ints) -> Ints:
        """Give each radio the lightest kit that does as well, the heaviest radio first."""
        for site in self._heaviest_first(chosen):
            for kit in self._worth_trying(chosen, site):
                trial = chosen.copy()
                trial[site] = kit
                if self._judge(trial).faults <= self._judge(chosen).faults:
                    chosen = trial
                    break
        return chosen

    def _heaviest_first(self, chosen: Ints) -> list[int]:
        return sorted(np.flatnonzero(chosen).tolist(), key=lambda site: -self._burdens[site, chosen[site]])

    def _worth_trying(self, chosen: Ints, site: int) -> list[int]:
        """A radio's lighter kits, without those that the levels with no filter show to be too little."""
        routes, present = self._bare.take(np.flatnonzero(self._bare.site == site)), chosen.item(site)
        elsewhere_db = (routes.times * self._kits.insertion_db[chosen[routes.parties]]).sum(axis=1)
        over_db = routes.excess_db - elsewhere_db - self._sought_db[routes.victim]
        over = over_db[:, None] > routes.part_db @ self._kits.counts
        opened = over & ~over[:, present, None]
        _, time = summed_by(routes.victim, opened * routes.share[:, None])
        fails = (opened & routes.alone[:, None]).any(axis=0) | (time > _SURELY_TOO_LONG).any(axis=0)
        return np.flatnonzero((~fails & np.isfinite(self._allowed[site]))[:present]).tolist()
