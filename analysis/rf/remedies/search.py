"""Finds sets of measures that close every watched finding, for little burden.

Any plan has to ease the worst open finding, so each step chooses among the measures that do, by what each gains over
all findings for its burden. The result is then pruned, and parts of it are taken out and sought again.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from math import inf
from typing import NamedTuple

import numpy as np

from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.remedies.options import Options
from analysis.rf.remedies.plans import MEASURE_KINDS, Measure
from analysis.rf.remedies.watch import State, Watch

Allowed = Callable[[str, str], bool]  # by a measure's kind and station

OPEN_PENALTY_DB = 6.0  # closing a finding is worth this much more than the decibels it takes
_LEAST_EASE_DB = 0.3
_FILTERS = ("bandpass", "notch", "crystal", "isolator")
_MAX_MEASURES = 200
_MAX_RESTARTS = 3
_MAX_ROUNDS = 4
# Work is bounded by counting scenes, not seconds, so that the same input always gives the same plans.
_POLISH_SCENES = 60


class _Step(NamedTuple):
    measure: Measure
    gain_db: float
    finishes: bool


def burden_of(state: Iterable[Measure]) -> float:
    return round(sum(measure.burden for measure in state), 3)


def in_order(measures: Iterable[Measure]) -> State:
    """One spelling for each set of measures: in the order of preference, then by station."""
    return tuple(
        sorted(
            measures,
            key=lambda one: (
                MEASURE_KINDS.index(one.kind),
                one.station,
                one.burden,
                (one.filter and one.filter.notch_hz) or 0,
            ),
        )
    )


def deficit_db(open_db: Floats) -> Floats:
    total_db: Floats = (open_db + OPEN_PENALTY_DB * (open_db > 0)).sum(axis=-1)
    return total_db


class Search:
    def __init__(self, watch: Watch, options: Options) -> None:
        self.watch = watch
        self._options = options
        self._tried: dict[tuple[State, int, str], tuple[list[Measure], Ints, Floats]] = {}
        self._rows_tried = 0

    def left_open(self, state: State) -> int:
        return int(np.count_nonzero(self.watch.open_db(state)))

    def best(self, allowed: Allowed) -> State:
        """Where nothing closes every finding, the state that leaves the fewest open."""
        for _ in range(_MAX_ROUNDS):
            state = self._polished(allowed)
            if all(measure.filter for measure in state) or not self.watch.learn(state):
                return state
        # Filters raise nothing, so these close what the last round uncovered without uncovering more.
        return self._complete(state, lambda kind, name: kind in _FILTERS and allowed(kind, name), self._nothing())[0]

    def _nothing(self) -> Mask:
        return np.zeros(len(self.watch.keys), dtype=bool)

    def _rank(self, state: State) -> tuple[int, float]:
        return self.left_open(state), burden_of(state)

    def _polished(self, allowed: Allowed) -> State:
        best, hopeless = self._first(allowed)
        last_scene = self.watch.scenes + _POLISH_SCENES
        tried: set[State] = set()
        while self.watch.scenes < last_scene:
            kept = next((kept for kept in _with_some_taken_out(best) if kept not in tried), None)
            if kept is None:
                break
            tried.add(kept)
            ceiling = inf if self.left_open(best) > hopeless.sum() else burden_of(best)
            state, _ = self._complete(kept, allowed, hopeless, ceiling)
            if self.left_open(state) <= self.left_open(best):
                best = min(best, self.pruned(state), key=self._rank)
        return best

    def _first(self, allowed: Allowed) -> tuple[State, Mask]:
        """What is spent on a row that stays open uses up a station's room for filters, so start again without it."""
        hopeless = self._nothing()
        results = []
        for _ in range(_MAX_RESTARTS):
            state, stuck = self._complete((), allowed, hopeless)
            state = self.pruned(state)
            results.append(state)
            if not (stuck := stuck & ~hopeless & (self.watch.open_db(state) > 0)).any():
                break
            hopeless = hopeless | stuck
        best = min((), *results, key=self._rank)
        return best, hopeless & (self.watch.open_db(best) > 0)

    def _complete(self, state: State, allowed: Allowed, ignored: Mask, ceiling: float = inf) -> tuple[State, Mask]:
        """Add measures, for less burden than `ceiling` in all. Also returns the rows that were given up."""
        ignored = ignored.copy()
        finished: State | None = None
        while len(state) < _MAX_MEASURES:
            open_db = np.where(ignored, 0.0, self.watch.open_db(state))
            if not open_db.any():
                return state, ignored
            row = int(open_db.argmax())
            room = ceiling - burden_of(state) - 1e-6
            steps = [step for step in self._steps(state, row, allowed, ignored) if step.measure.burden < room]
            if not steps and ceiling < inf:
                break
            if not steps:
                ignored[row] = True
                continue
            # A measure that ends it all is kept in mind, since the one that gains most for its burden may not.
            if last := [step.measure for step in steps if step.finishes]:
                finished = in_order((*state, min(last, key=lambda measure: measure.burden)))
                ceiling = burden_of(finished)
                steps = [step for step in steps if burden_of((*state, step.measure)) < ceiling]
                if not steps:
                    break
            state = in_order((*state, max(steps, key=lambda step: step.gain_db / step.measure.burden).measure))
        return finished or state, ignored

    def _steps(self, state: State, row: int, allowed: Allowed, ignored: Mask) -> Iterator[_Step]:
        open_db = np.where(ignored, 0.0, self.watch.open_db(state))
        for measures, rows, after_db in self._trials(state, row, allowed):
            after_db = np.where(ignored[rows], 0.0, after_db)
            gains_db = deficit_db(open_db[rows]) - deficit_db(after_db)
            left_db = after_db[:, np.searchsorted(rows, row)]
            eases = (left_db == 0) | (left_db <= open_db[row] - _LEAST_EASE_DB)
            finishes = ~after_db.any(axis=1) & (np.count_nonzero(open_db[rows]) == np.count_nonzero(open_db))
            for turn in np.flatnonzero(eases & (gains_db > 0)).tolist():
                if allowed(measures[turn].kind, measures[turn].station):
                    yield _Step(measures[turn], gains_db.item(turn), finishes.item(turn))

    def _trials(self, state: State, row: int, allowed: Allowed) -> Iterator[tuple[list[Measure], Ints, Floats]]:
        if self._rows_tried != len(self.watch.keys):
            self._tried, self._rows_tried = {}, len(self.watch.keys)
        [trouble] = self.watch.troubles(state, [row])
        groups = {"equipment": self._options.equipment}
        if any(allowed("move", party.name) for party in (*trouble.sources, trouble.victim)):
            groups["moves"] = self._options.moves
        for group, measures_for in groups.items():
            if (state, row, group) not in self._tried:
                if not (measures := measures_for(trouble, state)):
                    continue
                self._tried[state, row, group] = measures, *self.watch.try_out(state, measures)
            yield self._tried[state, row, group]

    def pruned(self, state: State) -> State:
        """Without the measures that later ones made needless, the heaviest first."""
        for measure in sorted(state, key=lambda measure: -measure.burden):
            rest = without(state, measure)
            if self.left_open(rest) <= self.left_open(state):
                state = rest
        return state


def without(state: State, *measures: Measure) -> State:
    rest = list(state)
    for measure in measures:
        rest.remove(measure)
    return tuple(rest)


def _with_some_taken_out(state: State) -> Iterator[State]:
    """One measure, the heaviest first; all of one station's; then pairs."""
    heaviest = sorted(state, key=lambda measure: -measure.burden)
    yield from (without(state, measure) for measure in heaviest)
    yield from (tuple(one for one in state if one.station != measure.station) for measure in heaviest)
    yield from (without(state, *pair) for pair in combinations(heaviest, 2))
