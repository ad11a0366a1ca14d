"""Several different ways to clear one problem."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.options import Options, own_stations
from analysis.rf.remedies.search import Search
from analysis.rf.remedies.watch import Key, Sighting, State, Watch
from analysis.rf.search.run import Progress

MAX_PLANS = 3
_MAX_SEARCHES = 6
_ENOUGH_SCENES = 1200

Ban = frozenset[tuple[str, str]]  # (kind, station), where "" is any


@dataclass(frozen=True, kw_only=True)
class Problem:
    snapshot: Snapshot  # with only the pairs that hold
    parts: Parts
    limits: Limits
    focus: frozenset[str]  # every conflict that matters has one of these stations in it
    tolerated: Mapping[Key, Sighting]
    progress: Progress

    def search(self, goal: Sighting | None = None, goal_db: float = 0.0) -> Search:
        watch = Watch(self.snapshot, self.focus, self.tolerated, self.progress)
        watch.add([goal] if goal else [], goal_db=goal_db)
        watch.learn(())
        return Search(watch, Options(self.snapshot, self.parts, self.limits))


def different_states(search: Search, problem: Problem, is_sound: Callable[[State], bool]) -> list[State]:
    """The best state, then the best without a move, without other tenants, and without each measure found so far."""
    bans: list[Ban] = [frozenset()]
    states: list[State] = []
    for turn, ban in enumerate(bans):  # the list grows as it is walked
        enough = turn >= MAX_PLANS and sum(not search.left_open(state) for state in states) >= MAX_PLANS
        if enough or turn >= _MAX_SEARCHES or (states and search.watch.scenes > _ENOUGH_SCENES):
            break
        state = search.best(partial(_is_allowed, ban))
        if not state or any(_adds_nothing(search, state, other) for other in states):
            continue
        if is_sound(state):
            states.append(state)
            further = _further_bans(problem, ban, state, clears=not search.left_open(state))
        else:
            further = [ban | {(one.kind, one.station) for one in state if one.radio}]
        bans += [one for one in dict.fromkeys(further) if one not in bans]
    return states


def _is_allowed(ban: Ban, kind: str, station: str) -> bool:
    return not ban & {(kind, station), (kind, ""), ("", station)}


def _adds_nothing(search: Search, state: State, other: State) -> bool:
    """It has all the other's measures, but for a few feet, a few watts or a model, and does no better."""
    ours, theirs = (Counter((one.kind, one.station) for one in measures) for measures in (state, other))
    return ours >= theirs and search.left_open(state) >= search.left_open(other)


def _further_bans(problem: Problem, ban: Ban, state: State, *, clears: bool) -> list[Ban]:
    bans: list[Ban] = [frozenset({("move", "")})] if not ban and any(one.spot for one in state) else []
    if not clears:
        return bans
    foreign = {one.name for one in problem.snapshot.stations} - own_stations(problem.snapshot)
    if not ban and problem.snapshot.is_proposal and any(one.station in foreign for one in state):
        bans.append(frozenset(("", name) for name in foreign))
    heaviest = sorted((one for one in state if not one.spot), key=lambda one: -one.burden)
    return [*bans, *(ban | {(one.kind, one.station)} for one in heaviest)]
