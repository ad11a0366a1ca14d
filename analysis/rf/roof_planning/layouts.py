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
from analysis.rf.paths.arrays import Floats, sums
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
_ENOUGH, _REBATE, _HALF = 1.0, 0.6, 2.0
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
        self._burdens = kits.burdens(snapshot.stations)
        self._spare_db = spare_db * (np.arange(len(kits.filters)) > 0)  # a radio that needs a kit is owed the spare
        self._loneliness = {name: coupling(own.points, self._standing) for name, own in spots.items()}
        self._random = np.random.default_rng(0)
        self._liked: dict[str, dict[int, float]] = {name: {} for name in spots}  # by channel, its cost over the best
        self._found: dict[tuple[tuple[str, Choice], ...], float] = {}
        self._insertion_db = np.zeros(len(snapshot.stations))  # of the kit that each station is expected to get
        self._empty = _State({}, kits.no_routes(), np.zeros((0, len(kits.filters))), 0.0)

    def station(self, name: str, choice: Choice) -> Station:
        station = self._spots[name].station_at(choice.spot)
        return on_channel(station, choice.frequency_hz, station.spacing_hz) if name in self._channels_hz else station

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
        """Place each station anew until none gains, and then two or three at a time."""
        free = [name for name in names if name in self._channels_hz or not self._spots[name].is_fixed]
        for _ in range(_MOST_SWEEPS):
            best = before = self._with_expected_kits(best)
            for name in free:
                best = self._anew(best, [name])
            if best.estimate > before.estimate - _WORTH_MORE or self._effort.is_spent:
                break
        vain = 0
        while vain < _MOST_VAIN_TRIES:
            was = best.estimate
            best = self._anew(best, self._random.permutation(free)[: self._random.integers(2, 4)].tolist())
            vain = 0 if best.estimate < was - _WORTH_MORE else vain + 1

    def _with_expected_kits(self, state: _State) -> _State:
        """Estimate afresh, counting the insertion loss of the kits that the radios now look like getting."""
        kits = _costs(self._burdens, self._by_site(state)).argmin(axis=1)
        self._insertion_db = self._kits.insertion_db[kits]
        state = state._replace(harm=self._harm(state.routes))
        estimate = _costs(self._burdens, self._by_site(state)).min(axis=1).sum()
        estimate += sum(self.drawback(*item) for item in state.layout.items())
        self._found = {tuple(sorted(state.layout.items())): estimate}
        return state._replace(estimate=estimate)

    def _harm(self, routes: Routes) -> Floats:
        excess_db = routes.excess_db - (routes.times * self._insertion_db[routes.parties]).sum(axis=1)
        return routes.harm(excess_db[:, None] + self._spare_db - routes.part_db @ self._kits.counts)

    def _by_site(self, state: _State) -> Floats:
        harm = np.zeros_like(self._burdens)
        sites, summed = summed_by(state.routes.site, state.harm)
        harm[sites] = summed
        return harm

    def _anew(self, best: _State, names: Sequence[str]) -> _State:
        if self._effort.is_spent or best.estimate < _WORTH_MORE:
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
        return ranked[:_CHANNELS_AGAIN] + self._random.permutation(ranked[_CHANNELS_AGAIN:])[:_CHANNELS_AFRESH].tolist()

    def _spots_to_try(self, name: str, others: Layout, present: int) -> list[int]:
        """The present spot, the asked one, and a draw that favours the lonely and those near the present one."""
        own, placed = self._spots[name], [self.station(*item) for item in others.items()]
        roomy = own.roomy(placed)
        lonely = (self._loneliness[name][roomy] + coupling(own.points[roomy], placed) + 1e-9) ** -3
        near = (np.hypot(*(own.points[roomy] - own.points[present]).T) + 20) ** -3
        weights = 2 * lonely / lonely.sum(initial=0) + near / near.sum(initial=0)
        drawn = roomy[np.argsort(self._random.exponential(size=len(roomy)) / weights)[:_SPOTS_AT_ONCE]]
        return list(dict.fromkeys([present, *roomy[: own.may_stay].tolist(), *drawn.tolist()]))

    def _best(self, state: _State, name: str, choices: Sequence[Choice]) -> _State:
        """The state with one more station, at the best of some choices."""
        others = tunings([*self._standing, *(self.station(*item) for item in state.layout.items())])
        candidates = tunings(self.station(name, choice) for choice in choices)
        scene = Scene([*others, *candidates], self._pairs, self._snapshot.criteria, alternatives=len(candidates))
        scope = Scope(focus=np.arange(scene.size) >= len(others), alternatives=True, tick=self._effort.tick)
        found = find_interferers(scene, scope)
        self._effort.spend(scene, found)
        routes, size = self._kits.routes(scene, found), len(self._number)
        candidate = (routes.parties.max(axis=1) - len(others)) // (len(candidates) // len(choices))
        routes = routes.renumbered(np.array([self._number[one] for one in scene.names]))
        harm, before = self._harm(routes), self._by_site(state)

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
                self._found[tuple(sorted({**state.layout, name: choices[turn]}.items()))] = estimates.item(turn)
        rows = np.flatnonzero(candidate == order[0])
        return _State(
            {**state.layout, name: choices[order[0]]},
            Routes(*map(np.concatenate, zip(state.routes, routes.take(rows), strict=True))),
            np.concatenate([state.harm, harm[rows]]),
            estimates.item(order[0]),
        )


def _costs(burdens: Floats, harm: Floats) -> Floats:
    """[radio, kit]: the burden, with a penalty for the harm that is left.

    A radio that needs a kit gets a rebate for being near to needing none. Without it, a filter that several newcomers
    call for would never be saved, since no one of them can save it alone.
    """
    over = _CONFLICT_BURDEN * np.clip((harm - _ENOUGH) / 2, 0.0, 1.0) ** 2 + 10 * np.log(np.maximum(harm, 1.0))
    lightest = np.nan_to_num(burdens[:, 1:].min(axis=1, initial=np.inf, keepdims=True), posinf=0.0)
    pull = _REBATE * lightest * harm[:, :1] / (harm[:, :1] + _HALF)
    costs: Floats = burdens + pull + 0.3 * np.minimum(harm, 1.0) + over
    return costs
