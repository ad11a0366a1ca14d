"""Finds sets of measures that close every tracked finding, for little burden.

Any plan has to ease the worst open finding, so each step chooses among the measures that do, by what each gains over
all findings for its burden. The result is then pruned, and parts of it are taken out and sought again. Alternatives
come from running it again with some measures banned.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from math import inf
from typing import NamedTuple

import numpy as np

from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.options import Options, own_stations
from analysis.rf.remedies.plans import MEASURE_KINDS, SPARE_DB, Measure, Measures
from analysis.rf.remedies.tracker import LEAST_SPARE_DB, Aim, RatedFinding, Tracker
from analysis.rf.search.run import Progress

Allowed = Callable[[str, str], bool]  # by a measure's kind and station
Ban = frozenset[tuple[str, str]]  # (kind, station), where "" is any

OPEN_PENALTY_DB = 6.0  # closing a finding is worth this much more than the decibels it takes
_LEAST_EASE_DB = 0.3
_FILTERS = ("bandpass", "notch", "attenuator", "crystal", "isolator")
_MAX_MEASURES = 200
_MAX_RESTARTS = 3
_MAX_ROUNDS = 8
_MOVES_TRIED = 3
_LESS_SPARE_DB = (2.0, 1.0, LEAST_SPARE_DB)
# Work is bounded by counting scenes, not seconds, so that the same input always gives the same plans.
_POLISH_SCENES = 50
MAX_PLANS = 3
_MAX_SEARCHES = 6  # for alternatives
_ENOUGH_SCENES = 500


class _Step(NamedTuple):
    measure: Measure
    gain_db: float
    finishes: bool


def allow_all(_kind: str, _station: str) -> bool:
    return True


def burden_of(chosen: Iterable[Measure]) -> float:
    """The total burden of some measures: a weight with no unit, by which plans are ranked."""
    return round(sum(measure.burden for measure in chosen), 3)


def _in_order(measures: Iterable[Measure]) -> Measures:
    """Sort by the order of preference, then by station, so that equal sets of measures compare equal."""

    def rank(one: Measure) -> tuple[int, str, float, int]:
        return MEASURE_KINDS.index(one.kind), one.station, one.burden, (one.filter and one.filter.notch_hz) or 0

    return tuple(sorted(measures, key=rank))


def deficit_db(open_db: Floats) -> Floats:
    """Sum what the findings on the last axis still lack, with a penalty for each that is open."""
    total_db: Floats = (open_db + OPEN_PENALTY_DB * (open_db > 0)).sum(axis=-1)
    return total_db


class Optimizer:
    """Chooses measures greedily from the options, by their effect on the tracker's findings."""

    def __init__(self, tracker: Tracker, options: Options, start: Measures = ()) -> None:
        """Every search begins with as much of `start` as it is allowed, and may drop any of it."""
        self.tracker = tracker
        self._start = _in_order(start)
        self.has_start = bool(start)
        self._options = options
        self._tried: dict[tuple[Measures, int, str], tuple[list[Measure], Ints, Floats]] = {}
        self._version = 0
        self._found: list[Measures] = []  # while the spare was settled

    def left_open(self, chosen: Measures) -> int:
        """Count the tracked findings that these measures do not clear."""
        return int(np.count_nonzero(self.tracker.open_db(chosen)))

    def settle_spare(self) -> bool:
        """Seek less to spare at the receivers where all of it is out of reach. Returns whether any plan clears."""
        tracker = self.tracker
        if not (short := self._out_of_reach()):
            return True
        tracker.seek_spare(LEAST_SPARE_DB)
        hopeless = self._out_of_reach()
        tracker.seek_spare(SPARE_DB)
        if hopeless:
            tracker.seek_spare(LEAST_SPARE_DB, short | hopeless)
            return False
        for spare_db in _LESS_SPARE_DB:
            tracker.seek_spare(spare_db, short)
            if not (short := self._out_of_reach()):
                return True
        tracker.seek_spare(LEAST_SPARE_DB)
        return True

    def first_burden(self) -> float:
        """The burden of the lightest clearing measures met while the spare was settled."""
        return min((burden_of(one) for one in self._found if not self.left_open(one)), default=inf)

    def _out_of_reach(self) -> set[str]:
        """The receivers at which a first search leaves something open."""
        chosen = self._borne_out(self._first(allow_all)[0], allow_all)
        self._found.append(chosen)
        return {self.tracker.keys[row][1] for row in np.flatnonzero(self.tracker.open_db(chosen)).tolist()}

    def best(self, allowed: Allowed) -> Measures:
        """Find light measures that close every finding; failing that, those that leave the fewest open."""
        chosen = self._polished(allowed)
        if self.tracker.discover(chosen):
            chosen = self._borne_out(self.pruned(self._complete(chosen, allowed, self._nothing())[0]), allowed)
        # A greedy search need not find again what it found when it knew fewer rows.
        known = (one for one in self._found if all(allowed(measure.kind, measure.station) for measure in one))
        return min((chosen, *known), key=lambda one: (bool(self.tracker.conflicts(one)), self._rank(one)))

    def _borne_out(self, chosen: Measures, allowed: Allowed) -> Measures:
        """Add filters for what the measures uncover. Filters raise nothing, so this soon ends."""
        for _ in range(_MAX_ROUNDS):
            if not self.tracker.discover(chosen):
                break
            more, _ = self._complete(
                chosen, lambda kind, name: kind in _FILTERS and allowed(kind, name), self._nothing()
            )
            chosen = self.pruned(more)
        return chosen

    def _nothing(self) -> Mask:
        return np.zeros(len(self.tracker.keys), dtype=bool)

    def _rank(self, chosen: Measures) -> tuple[int, float]:
        return self.left_open(chosen), burden_of(chosen)

    def _polished(self, allowed: Allowed) -> Measures:
        best, hopeless = self._first(allowed)
        for start in self._other_starts(best, allowed, hopeless):
            best = min(best, self.pruned(self._complete(start, allowed, hopeless)[0]), key=self._rank)
        last_scene = self.tracker.levels.work + _POLISH_SCENES
        tried: set[Measures] = set()
        while self.tracker.levels.work < last_scene:
            kept = next((kept for kept in _with_some_taken_out(best) if kept not in tried), None)
            if kept is None:
                break
            tried.add(kept)
            ceiling = inf if self.left_open(best) > hopeless.sum() else burden_of(best)
            chosen, _ = self._complete(kept, allowed, hopeless, ceiling)
            if self.left_open(chosen) <= self.left_open(best):
                best = min(best, self.pruned(chosen), key=self._rank)
        return best

    def _other_starts(self, best: Measures, allowed: Allowed, ignored: Mask) -> list[Measures]:
        """The moves that leave the fewest stations to work on. One move can spare many neighbours a filter each."""
        open_db = np.where(ignored, 0.0, self.tracker.open_db(()))
        if self.has_start or len(best) <= _MOVES_TRIED or not open_db.any():
            return []
        power = tuple(one for one in best if one.kind == "power")
        [worst] = self.tracker.open_findings((), [int(open_db.argmax())])
        moves = [one for one in self._options.moves(worst, power) if allowed(one.kind, one.station)]
        if not moves:
            return []
        rows, after_db = self.tracker.try_each(power, moves)
        sites = [one.work_site.station.name for one in self.tracker.open_findings(power, rows.tolist())]
        site = np.unique(sites, return_inverse=True)[1]
        most_db = np.zeros((site.max(initial=0) + 1, len(moves)))
        np.maximum.at(most_db, site, np.where(ignored[rows], 0.0, after_db).T)
        order = np.argsort(deficit_db(most_db.T), kind="stable")[:_MOVES_TRIED].tolist()
        return [_in_order((moves[turn], *power)) for turn in order]

    def _first(self, allowed: Allowed) -> tuple[Measures, Mask]:
        """Where rows stay open, start again with those first, since they need the one move and the room for filters.

        Those that stay open even so are given up, and nothing is spent on them.
        """
        hopeless, hard = self._nothing(), self._nothing()
        start = tuple(one for one in self._start if allowed(one.kind, one.station))
        base = tuple(one for one in start if not one.filter)  # its filters may take the room that a hard row needs
        results = []
        for _ in range(_MAX_RESTARTS):
            chosen, stuck = self._complete(start, allowed, hopeless)
            chosen = self.pruned(chosen)
            results.append(chosen)
            if not (stuck := stuck & ~hopeless & (self.tracker.open_db(chosen) > 0)).any():
                break
            hopeless, hard = hopeless | (stuck & hard), hard | stuck
            start, beyond = self._complete(base, allowed, ~hard | hopeless)
            if (beyond := beyond & hard & ~hopeless).any():
                hopeless = hopeless | beyond
                start, _ = self._complete(base, allowed, ~hard | hopeless)
        best = min((), *results, key=self._rank)
        return best, hopeless & (self.tracker.open_db(best) > 0)

    def _complete(
        self, chosen: Measures, allowed: Allowed, ignored: Mask, ceiling: float = inf
    ) -> tuple[Measures, Mask]:
        """Add measures, for less burden than `ceiling` in all. Also returns the rows that were given up."""
        ignored = ignored.copy()
        finished: Measures | None = None
        while len(chosen) < _MAX_MEASURES:
            open_db = np.where(ignored, 0.0, self.tracker.open_db(chosen))
            if not open_db.any():
                return chosen, ignored
            row = int(open_db.argmax())
            room = ceiling - burden_of(chosen) - 1e-6
            steps = [step for step in self._steps(chosen, row, allowed, ignored) if step.measure.burden < room]
            if not steps and ceiling < inf:
                break
            if not steps:
                ignored[row] = True
                continue
            # A measure that ends it all is kept in mind, since the one that gains most for its burden may not.
            last = sorted((step.measure for step in steps if step.finishes), key=lambda measure: measure.burden)
            ends = (_in_order((*chosen, measure)) for measure in last[:2])
            if end := next((one for one in ends if not self.tracker.open_db(one)[~ignored].any()), None):
                finished = end
                ceiling = burden_of(finished)
                steps = [step for step in steps if burden_of((*chosen, step.measure)) < ceiling]
                if not steps:
                    break
            chosen = _in_order((*chosen, max(steps, key=lambda step: step.gain_db / step.measure.burden).measure))
        return finished or chosen, ignored

    def _steps(self, chosen: Measures, row: int, allowed: Allowed, ignored: Mask) -> Iterator[_Step]:
        open_db = np.where(ignored, 0.0, self.tracker.open_db(chosen))
        for measures, rows, after_db in self._trials(chosen, row, allowed):
            after_db = np.where(ignored[rows], 0.0, after_db)
            gains_db = deficit_db(open_db[rows]) - deficit_db(after_db)
            left_db = after_db[:, np.searchsorted(rows, row)]
            eases = (left_db == 0) | (left_db <= open_db[row] - _LEAST_EASE_DB)
            finishes = ~after_db.any(axis=1) & (np.count_nonzero(open_db[rows]) == np.count_nonzero(open_db))
            for turn in np.flatnonzero(eases & (gains_db > 0)).tolist():
                if allowed(measures[turn].kind, measures[turn].station):
                    yield _Step(measures[turn], gains_db.item(turn), finishes.item(turn))

    def _trials(self, chosen: Measures, row: int, allowed: Allowed) -> Iterator[tuple[list[Measure], Ints, Floats]]:
        if self._version != self.tracker.version:
            self._tried, self._version = {}, self.tracker.version
        [finding] = self.tracker.open_findings(chosen, [row])
        groups = {"equipment": self._options.equipment}
        if any(allowed("move", party.name) for party in (*finding.sources, finding.victim)):
            groups["moves"] = self._options.moves
        for group, measures_for in groups.items():
            if (chosen, row, group) not in self._tried:
                if not (measures := measures_for(finding, chosen)):
                    continue
                self._tried[chosen, row, group] = measures, *self.tracker.try_each(chosen, measures)
            yield self._tried[chosen, row, group]

    def pruned(self, chosen: Measures) -> Measures:
        """Drop the measures that later ones made needless, the heaviest first."""
        for measure in sorted(chosen, key=lambda measure: -measure.burden):
            rest = without(chosen, measure)
            if self.left_open(rest) <= self.left_open(chosen):
                chosen = rest
        return chosen


def without(chosen: Measures, *measures: Measure) -> Measures:
    """Take out one copy of each measure. Cascaded cavities are equal measures, and the rest must stay."""
    rest = list(chosen)
    for measure in measures:
        rest.remove(measure)
    return tuple(rest)


def _with_some_taken_out(chosen: Measures) -> Iterator[Measures]:
    """One measure, the heaviest first; all of one station's; then pairs."""
    heaviest = sorted(chosen, key=lambda measure: -measure.burden)
    yield from (without(chosen, measure) for measure in heaviest)
    yield from (tuple(one for one in chosen if one.station != measure.station) for measure in heaviest)
    yield from (without(chosen, *pair) for pair in combinations(heaviest, 2))


@dataclass(frozen=True)
class Problem:
    """An airport to be remedied, with the means allowed."""

    snapshot: Snapshot  # with only the pairs that hold
    parts: Parts
    limits: Limits
    focus: frozenset[str]  # every conflict that matters has one of these stations in it
    aim: Aim
    progress: Progress

    def optimizer(self, goal: RatedFinding | None = None, goal_db: float = 0.0, *, start: Measures = ()) -> Optimizer:
        """Start an optimizer. It must also bring the excess of `goal`, if given, down to `goal_db`."""
        tracker = Tracker(self.snapshot, self.focus, self.aim, self.progress)
        tracker.add([goal] if goal else [], goal_db)
        tracker.discover(())
        if start:
            tracker.discover(_in_order(start))
        return Optimizer(tracker, Options(self.snapshot, self.parts, self.limits), start)


def alternative_solutions(
    optimizer: Optimizer, problem: Problem, is_sound: Callable[[Measures], bool], most: int = MAX_PLANS
) -> list[Measures]:
    """Find the best measures, then the best without a move, without other tenants, and without each found so far."""
    bans: list[Ban] = [frozenset()]
    solutions: list[Measures] = []
    for turn, ban in enumerate(bans):  # the list grows as it is walked
        enough = turn >= most and sum(not optimizer.left_open(chosen) for chosen in solutions) >= most
        if (
            enough
            or (most == 1 and solutions)
            or turn >= _MAX_SEARCHES
            or (solutions and optimizer.tracker.levels.work > _ENOUGH_SCENES)
        ):
            break
        chosen = optimizer.best(partial(_is_allowed, ban))
        if not chosen or any(_adds_nothing(optimizer, chosen, other) for other in solutions):
            continue
        if is_sound(chosen):
            solutions.append(chosen)
            further = _further_bans(problem, ban, chosen, clears=not optimizer.left_open(chosen))
        else:
            further = [ban | {(one.kind, one.station) for one in chosen if one.radio}]
        bans += [one for one in dict.fromkeys(further) if one not in bans]
    return solutions


def _is_allowed(ban: Ban, kind: str, station: str) -> bool:
    return not ban & {(kind, station), (kind, ""), ("", station)}


def _adds_nothing(optimizer: Optimizer, chosen: Measures, other: Measures) -> bool:
    """It has all the other's measures, but for a few feet, a few watts or a model, and does no better."""
    ours, theirs = (Counter((one.kind, one.station) for one in measures) for measures in (chosen, other))
    return ours >= theirs and optimizer.left_open(chosen) >= optimizer.left_open(other)


def _further_bans(problem: Problem, ban: Ban, chosen: Measures, *, clears: bool) -> list[Ban]:
    bans: list[Ban] = [frozenset({("move", "")})] if not ban and any(one.spot for one in chosen) else []
    if not clears:
        return bans
    foreign = {one.name for one in problem.snapshot.stations} - own_stations(problem.snapshot)
    if not ban and problem.snapshot.is_proposal and any(one.station in foreign for one in chosen):
        bans.append(frozenset(("", name) for name in foreign))
    heaviest = sorted((one for one in chosen if not one.spot), key=lambda one: -one.burden)
    return [*bans, *(ban | {(one.kind, one.station)} for one in heaviest)]
