"""From a problem to its checked plans, for a proposal and for one finding alike."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from analysis.rf.inputs import Snapshot
from analysis.rf.paths.scene import Scene
from analysis.rf.remedies.alternatives import MAX_PLANS, Problem, different_states
from analysis.rf.remedies.describing import described
from analysis.rf.remedies.plans import Plan
from analysis.rf.remedies.retuning import Unsolved, retuned_states, unsolved_in
from analysis.rf.remedies.search import Search, burden_of
from analysis.rf.remedies.watch import Key, Sighting, State, sightings
from analysis.rf.results import Finding
from analysis.rf.search.run import Progress
from analysis.rf.study import pairs_that_still_hold

# Studies an airport with some measures applied. None refuses them, for the harm that they do elsewhere.
Judge = Callable[[State], Plan | None]


def checked_plans(
    snapshot: Snapshot,
    problem: Problem,
    search: Search | None,
    judge: Judge,
    findings: Sequence[Finding],
) -> tuple[Plan, ...]:
    """The plans that clear, least burden first; or else the one that comes nearest."""
    before = {finding.key: finding for finding in findings}
    plans: list[Plan] = []

    def keep(search: Search, state: State, retunings: State = ()) -> bool:
        plan = judge(described(snapshot, search.watch, state, before, retunings))
        plans.extend([plan] if plan else [])
        return plan is not None

    unsolved: Unsolved = [set(finding.parties) for finding in findings]
    if search:
        states = different_states(search, problem, lambda state: not _may_harm(snapshot, state) or keep(search, state))
        states.sort(key=lambda state: (search.left_open(state), burden_of(state)))
        for place, state in enumerate(states[:MAX_PLANS]):
            if not _may_harm(snapshot, state) and not (place and search.left_open(state)):
                keep(search, state)
        unsolved = unsolved_in(search, states[0] if states else ())
    if not any(plan.clears for plan in plans):
        for retunings, retuned, state in retuned_states(problem, unsolved):
            keep(retuned, state, retunings)
    plans.sort(key=lambda plan: (not plan.clears, 0 if plan.clears else plan.after.conflicts, plan.burden))
    return tuple([plan for plan in plans if plan.clears][:MAX_PLANS] or plans[:1])


def _may_harm(snapshot: Snapshot, state: State) -> bool:
    """A standing station's new radio can be worse in ways that the search does not watch."""
    standing = {station.name for station in snapshot.stations if not station.proposed}
    return any(measure.radio and measure.station in standing for measure in state)


def conflicts_today(snapshot: Snapshot, focus: Collection[str], tick: Progress) -> dict[Key, Sighting]:
    if not any(station.name in focus for station in snapshot.stations):
        return {}
    scene = Scene(snapshot.stations, snapshot.pairs, snapshot.criteria)
    return {one.key: one for one in sightings(scene, focus, 0.0, tick)}


def with_pairs_that_hold(snapshot: Snapshot) -> Snapshot:
    return replace(snapshot, pairs=tuple(pairs_that_still_hold(snapshot)[0]))
