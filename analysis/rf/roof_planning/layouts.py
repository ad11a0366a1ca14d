"""Searches for layouts, a channel and a spot for every station, by an estimate of the filters that each would take.

One station at a time is taken out and tried on many channels or spots in one scene, with no added filter anywhere. Each
interferer is charged to the radio at which it is cured, and each radio takes the lightest kit that looks enough. So a
filter that serves several newcomers is paid for once, and a move that makes one needless is seen to save it.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.paths.arrays import Floats, Ints, sums
from analysis.rf.paths.coverage import signal_to_spare_db
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import tunings
from analysis.rf.planning.best_channel import on_channel
from analysis.rf.roof_planning.effort import Effort
from analysis.rf.roof_planning.kits import Kits, Routes, summed_by
from analysis.rf.roof_planning.spots import Spots, coupling
from analysis.rf.search.interferers import find_interferers
from analysis.rf.search.pool import Scope

_CONFLICT_BURDEN = 400.0  # of a radio that no kit cures
_BURDEN_A_GRADE = 4.0  # of a channel that is not free
_ALL_TRIED_UP_TO = 2000  # layouts
_CHANNELS_AGAIN, _CHANNELS_AFRESH = 16, 16  # after the first time: a station's best so far, and some others
_SPOTS_AT_ONCE = 24
_KEPT = 40  # layouts
_MOST_SWEEPS = 6
_MOST_VAIN_TRIES = 25  # in a row, of placing several stations anew
_WORTH_MORE = 0.5  # a gain in burden that keeps the search going


class Choice(NamedTuple):
    frequency_hz: int
    spot: int  # a number among the station's Spots


Layout = Mapping[str, Choice]
Grades = Mapping[int, int]  # by channel, as a Candidate has them: 0 is free


class _State(NamedTuple):
    """Some stations in place, with the routes in which they take part."""

    layout: Layout
    routes: Routes
    harm: Floats  # [route, kit]
    estimate: float


class LayoutSearch:
    """Stations are numbered as in the snapshot. `channels_hz` has those whose channel is open."""

    def __init__(
        self,
        snapshot: Snapshot,
        spots: Mapping[str, Spots],
        channels_hz: Mapping[str, Grades],
        kits: Kits,
        spare_db: float,
        effort: Effort,
    ) -> None:
        self._snapshot, self._spots, self._channels_hz = snapshot, spots, channels_hz
        self._kits, self._effort = kits, effort
        self._number = {station.name: number for number, station in enumerate(snapshot.stations)}
        self._standing = [one for one in snapshot.stations if not one.proposed]
        moving = {own.asked.antenna.name for own in spots.values() if not own.is_fixed}
        self._pairs = [pair for pair in snapshot.pairs if moving.isdisjoint((pair.antenna_a, pair.antenna_b))]
        self._burdens = self._any_burdens = kits.burdens(snapshot.stations)
        self._spare_db = spare_db * (np.arange(len(kits.filters)) > 0)  # a radio that needs a kit is owed the spare
        self._loneliness = {name: coupling(own.points, self._standing) for name, own in spots.items()}
        self._random = np.random.default_rng(0)
        self._liked: dict[str, dict[int, float]] = {name: {} for name in spots}  # by channel, its cost over the best
        self._found: dict[tuple[tuple[str, Choice], ...], float] = {}
        # By station, the loss in its new filters: the least that it must have, the usual, and the greater of the two.
        self._least_db = self._usual_db = self._insertion_db = np.zeros(len(snapshot.stations))
        # Loss is traded for neighbours' filters only within the signal that a stated coverage has to spare.
        spare_signal_db = np.nan_to_num(signal_to_spare_db(snapshot.stations, snapshot.criteria), nan=np.inf)
        room_db = np.where(np.isfinite(self._burdens), kits.through_db, 0.0).max(axis=1)
        step = np.searchsorted(kits.steps_db, np.minimum(spare_signal_db, room_db), side="right") - 1
        self._bearable_db = kits.steps_db[step.clip(min=0)]
        self._empty = _State({}, kits.no_routes(), np.zeros((0, len(kits.filters))), 0.0)

    def station(self, name: str, choice: Choice) -> Station:
        station = self._spots[name].station_at(choice.spot)
        return on_channel(station, choice.frequency_hz, station.spacing_hz) if name in self._channels_hz else station

    @property
    def least_loss_db(self) -> dict[str, float]:
        """By name, the loss in a station's new filters that the layouts which were found count on."""
        return {name: self._least_db.item(self._number[name]) for name in self._spots}

    def drawback(self, name: str, choice: Choice) -> float:
        """What speaks against a choice besides its filters: its spot, or a channel that others use."""
        grade = self._channels_hz[name][choice.frequency_hz] if name in self._channels_hz else 0
        return self._spots[name].drawback(choice.spot) + _BURDEN_A_GRADE * grade

    def run(self, start: Layout) -> list[Layout]:
        """The best layouts found, the lowest estimate first. `start` keeps the spacing rule."""
        # The pinned come first, and then the strongest, which are the hardest to place.
        names = sorted(start, key=lambda name: (name in self._channels_hz, -(self._spots[name].asked.power_w or 0.0)))
        count = math.prod(len(self._channels_hz.get(name, (0,))) for name in names)
        if count <= _ALL_TRIED_UP_TO and all(self._spots[name].is_fixed for name in names):
            self._try_all(self._empty, names)
        else:
            self._improve(self._with(self._empty, names, start), names)
        best = sorted(self._found.items(), key=lambda item: item[1])[:_KEPT]
        return [dict(layout) for layout, _ in best]

    def _try_all(self, state: _State, names: Sequence[str]) -> None:
        name, *rest = names
        choices = [Choice(hz, 0) for hz in self._free_hz(name, state.layout)]
        if choices and not rest:
            self._best(state, name, choices)
        for choice in choices if rest else ():
            self._try_all(self._best(state, name, [choice]), rest)

    def _improve(self, best: _State, names: Sequence[str]) -> None:
        """Place each station anew in turn until that gains little, and then two or three at a time."""
        free = [name for name in names if name in self._channels_hz or not self._spots[name].is_fixed]
        for _ in range(_MOST_SWEEPS):
            best = before = self._with_expected_losses(best)
            for name in free:
                best = self._anew(best, [name])
            if self._is_done(best) or best.estimate > 0.99 * before.estimate:
                break
        vain = 0
        while vain < _MOST_VAIN_TRIES:
            was = best.estimate
            best = self._anew(best, self._random.permutation(free)[: self._random.integers(2, 4)].tolist())
            vain = 0 if best.estimate < was - _WORTH_MORE else vain + 1

    def _is_done(self, best: _State) -> bool:
        return self._effort.is_spent or best.estimate < _WORTH_MORE

    def _with_expected_losses(self, state: _State) -> _State:
        """Choose the least loss in each newcomer's filters, and estimate afresh.

        A steeper filter on a newcomer weakens its carrier too, which may spare many distant neighbours a filter each.
        """
        kits = _costs(self._burdens, self._by_site(state)).argmin(axis=1)
        # No more than the lightest kit's, or the search would count on a heavy kit and then save it.
        self._usual_db = self._kits.through_db[np.minimum(kits, 1)]
        numbers, steps_db = [self._number[name] for name in state.layout], self._kits.steps_db
        best_db = self._least_db
        best = self._with_losses(state, best_db)
        for some in [numbers, *([number] for number in numbers)]:
            place = int(np.searchsorted(steps_db, best_db[some[0]]))
            for step_db in steps_db if some is numbers else steps_db[max(place - 1, 0) : place + 2]:
                trial_db = best_db.copy()
                trial_db[some] = np.minimum(step_db, self._bearable_db[some])
                if (trial_db != best_db).any() and (
                    trial := self._with_losses(state, trial_db)
                ).estimate < best.estimate:
                    best, best_db = trial, trial_db
        best = self._with_losses(state, best_db)
        self._found = {}  # their estimates rest on other losses
        self._keep(best.layout, best.estimate)
        return best

    def _with_losses(self, state: _State, least_db: Floats) -> _State:
        self._least_db, self._insertion_db = least_db, np.maximum(least_db, self._usual_db)
        self._burdens = np.where(self._kits.through_db < least_db[:, None], np.inf, self._any_burdens)
        state = state._replace(harm=self._harm(state.routes))
        estimate = _costs(self._burdens, self._by_site(state)).min(axis=1).sum()
        return state._replace(estimate=estimate + sum(self.drawback(*item) for item in state.layout.items()))

    def _keep(self, layout: Layout, estimate: float) -> None:
        self._found[tuple(sorted(layout.items()))] = estimate

    def _harm(self, routes: Routes) -> Floats:
        excess_db = routes.excess_db - (routes.times * self._insertion_db[routes.parties]).sum(axis=1)
        return routes.harm(excess_db[:, None] + self._spare_db - routes.part_db @ self._kits.counts)

    def _by_site(self, state: _State) -> Floats:
        harm = np.zeros_like(self._burdens)
        sites, summed = summed_by(state.routes.site, state.harm)
        harm[sites] = summed
        return harm

    def _anew(self, best: _State, names: Sequence[str]) -> _State:
        if self._is_done(best):
            return best
        trial = self._with(self._without(best, names), names, best.layout)
        return trial if trial.estimate <= best.estimate else best

    def _with(self, state: _State, names: Sequence[str], former: Layout) -> _State:
        """Put stations in, one after another. Each one's former spot stays free for it, so that all find room."""
        for name in names:
            whole = {**former, **state.layout}
            del whole[name]
            # Where channels are scarce, one that waits must not lose its last.
            scarce = any(len(some) < len(self._channels_hz) for some in self._channels_hz.values())
            channels_hz = self._channels_to_try(name, whole if scarce else state.layout, former[name])
            placed = self._best(state, name, [Choice(hz, former[name].spot) for hz in channels_hz])
            if not self._spots[name].is_fixed:
                chosen = placed.layout[name]
                numbers = self._spots_to_try(name, whole, chosen.spot)
                placed = self._best(state, name, [chosen._replace(spot=number) for number in numbers])
            state = placed
        return state

    def _without(self, state: _State, names: Sequence[str]) -> _State:
        kept = np.flatnonzero(~np.isin(state.routes.parties, [self._number[name] for name in names]).any(axis=1))
        layout = {name: choice for name, choice in state.layout.items() if name not in names}
        return _State(layout, state.routes.take(kept), state.harm[kept], math.nan)

    def _free_hz(self, name: str, layout: Layout) -> list[int]:
        if name not in self._channels_hz:
            return [self._spots[name].asked.frequency_hz]
        taken = {choice.frequency_hz for other, choice in layout.items() if other in self._channels_hz}
        return [hz for hz in self._channels_hz[name] if hz not in taken]

    def _channels_to_try(self, name: str, layout: Layout, former: Choice) -> list[int]:
        free_hz, liked = self._free_hz(name, layout), self._liked[name]
        if not liked:
            return free_hz
        ranked = sorted(free_hz, key=lambda hz: (hz != former.frequency_hz, liked.get(hz, 0.0)))
        afresh: list[int] = self._random.permutation(ranked[_CHANNELS_AGAIN:])[:_CHANNELS_AFRESH].tolist()
        return ranked[:_CHANNELS_AGAIN] + afresh

    def _spots_to_try(self, name: str, others: Layout, present: int) -> list[int]:
        """The present spot, the asked one, and a draw that favours the lonely and those near the present one."""
        own, placed = self._spots[name], [self.station(*item) for item in others.items()]
        roomy = own.roomy(placed)
        lonely = (self._loneliness[name][roomy] + coupling(own.points[roomy], placed) + 1e-9) ** -3
        near = (np.hypot(*(own.points[roomy] - own.points[present]).T) + 20) ** -3
        weights = 2 * lonely / lonely.sum(initial=0) + near / near.sum(initial=0)
        drawn = roomy[np.argsort(self._random.exponential(size=len(roomy)) / weights)[:_SPOTS_AT_ONCE]]
        return list(dict.fromkeys([present, *roomy[: own.may_stay].tolist(), *drawn.tolist()]))

    def _routes(self, state: _State, name: str, choices: Sequence[Choice]) -> tuple[Ints, Routes]:
        """The routes in which one more station would take part, each with the number of its choice."""
        others = tunings([*self._standing, *(self.station(*item) for item in state.layout.items())])
        candidates = tunings(self.station(name, choice) for choice in choices)
        scene = Scene([*others, *candidates], self._pairs, self._snapshot.criteria, alternatives=len(candidates))
        scope = Scope(focus=np.arange(scene.size) >= len(others), alternatives=True, tick=self._effort.tick)
        found = find_interferers(scene, scope)
        self._effort.spend(scene, found)
        routes = self._kits.routes(scene, found)
        candidate = (routes.parties.max(axis=1) - len(others)) // (len(candidates) // len(choices))
        return candidate, routes.renumbered(np.array([self._number[one] for one in scene.names]))

    def _best(self, state: _State, name: str, choices: Sequence[Choice]) -> _State:
        """The state with one more station, at the best of some choices."""
        candidate, routes = self._routes(state, name, choices)
        harm, before, size = self._harm(routes), self._by_site(state), len(self._number)
        costs = _costs(self._burdens, before).min(axis=1)
        keys, added = summed_by(candidate * size + routes.site, harm)
        tried, sites = np.divmod(keys, size)
        rises = _costs(self._burdens[sites], before[sites] + added).min(axis=1) - costs[sites]
        estimates = sums(tried, rises, len(choices)) + [self.drawback(name, choice) for choice in choices]
        estimates += costs.sum() + sum(self.drawback(*item) for item in state.layout.items())

        order = np.argsort(estimates, kind="stable").tolist()
        if len({choice.spot for choice in choices}) == 1:
            over = (estimates - estimates[order[0]]).tolist()
            self._liked[name].update(zip((choice.frequency_hz for choice in choices), over, strict=True))
        if len(state.layout) + 1 == len(self._spots):
            for turn in order[:_KEPT]:
                self._keep({**state.layout, name: choices[turn]}, estimates.item(turn))
        rows = np.flatnonzero(candidate == order[0])
        return _State(
            {**state.layout, name: choices[order[0]]},
            state.routes.joined(routes.take(rows)),
            np.concatenate([state.harm, harm[rows]]),
            estimates.item(order[0]),
        )


def _costs(burdens: Floats, harm: Floats) -> Floats:
    """[radio, kit]: the burden, with a penalty that rises from where the harm that is left is too much."""
    over = _CONFLICT_BURDEN * np.clip((harm - 1) / 2, 0.0, 1.0) ** 2 + 10 * np.log(np.maximum(harm, 1.0))
    costs: Floats = burdens + over + 0.3 * np.minimum(harm, 1.0)  # less harm breaks ties
    return costs
