"""Remedies for a proposal, for a whole airport, and for one finding."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from analysis.rf.equipment import Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import Progress
from analysis.rf.remedies import wording
from analysis.rf.remedies.airport import remedies_for_airport
from analysis.rf.remedies.alternatives import MAX_PLANS, Problem, different_states
from analysis.rf.remedies.applying import apply_measures
from analysis.rf.remedies.checking import make_plan, new_or_worse, parties, tally
from analysis.rf.remedies.describing import described
from analysis.rf.remedies.limits import Limits, check_limits
from analysis.rf.remedies.plans import Plan, Remedies
from analysis.rf.remedies.retuning import Unsolved, retuned_states, unsolved_in
from analysis.rf.remedies.search import Search, burden_of
from analysis.rf.remedies.watch import Key, Sighting, State, conflict_from_db, sightings
from analysis.rf.results import Finding
from analysis.rf.rules import fails_a_must
from analysis.rf.scene import Scene
from analysis.rf.study import as_it_is, find_conflicts, pairs_that_still_hold, run_study

# Studies an airport with some measures applied. None refuses them, for the harm that they do elsewhere.
Judge = Callable[[State], Plan | None]

_DEFAULT_LIMITS = Limits()


def find_remedies(
    snapshot: Snapshot, parts: Parts, limits: Limits = _DEFAULT_LIMITS, *, progress: Progress | None = None
) -> Remedies:
    """Up to three plans for a proposal; for a whole airport, one plan of the few measures that remove the most.

    `progress` is called often with 0 to 1, and may raise to stop the search.
    """
    check_limits(limits, snapshot)
    seek = _for_proposal if snapshot.is_proposal else remedies_for_airport
    remedies = seek(snapshot, parts, limits, _creeping(progress))
    if progress:
        progress(1.0)
    return remedies


def remedies_for_finding(
    snapshot: Snapshot,
    finding: Finding,
    parts: Parts,
    limits: Limits = _DEFAULT_LIMITS,
    *,
    progress: Progress | None = None,
) -> Remedies:
    """Up to three ways to end one conflict, or to be rid of one warning, that make no conflict new or worse."""
    check_limits(limits, snapshot)
    tick = _creeping(progress)
    conflicts = find_conflicts(snapshot, progress=tick)
    among = parties(finding)
    if (found := _in_study_of_parties(snapshot, among, finding.key)) is None:
        raise StudyError("This airport has no such finding.")
    finding = replace(found, responsible=finding.responsible)

    def judge(measures: State) -> Plan | None:
        applied = apply_measures(snapshot, measures)
        after = find_conflicts(applied, progress=tick)
        if new_or_worse(conflicts, after):
            return None
        left = _in_study_of_parties(applied, among, finding.key)
        clears = left is None or left.severity != finding.severity
        remaining = [left] if left else []
        return make_plan(
            snapshot, measures, clears=clears, after=tally(after, with_warnings=False), remaining=remaining
        )

    held = _with_pairs_that_hold(snapshot)
    focus = frozenset(among | set(limits.also_movable) | {one.name for one in snapshot.stations if one.proposed})
    problem = Problem(
        snapshot=held, parts=parts, limits=limits, focus=focus, tolerated=_conflicts(held, focus, tick), progress=tick
    )
    scene = Scene([one for one in held.stations if one.name in among], held.pairs, held.criteria)
    goal = next((one for one in sightings(scene, among, None, tick) if one.key == finding.key), None)
    search = problem.search(goal, _goal_db(finding, snapshot)) if goal else None
    plans = _plans(snapshot, problem, search, judge, [finding])
    plans = tuple(plan for plan in plans if plan.clears)
    if progress:
        progress(1.0)
    return Remedies(
        scope="finding",
        summary=wording.finding_summary(finding, plans),
        before=tally(conflicts, with_warnings=False),
        plans=plans,
        notes=wording.notes(snapshot, limits, plans),
    )


def _for_proposal(snapshot: Snapshot, parts: Parts, limits: Limits, tick: Progress) -> Remedies:
    study = run_study(snapshot, keep=None, progress=tick)
    before = tally(study.findings, with_warnings=True)
    conflicts = study.findings[: before.conflicts]
    changed = {one.name for one in snapshot.replaced} | {one.name for one in snapshot.stations if one.proposed}

    def judge(measures: State) -> Plan | None:
        applied = apply_measures(snapshot, measures)
        if any(not parties(finding) & changed for finding in find_conflicts(applied, progress=tick)):
            return None
        if not snapshot.replaced:
            # Third parties are safe. Comparing all their warnings too would take millions of findings at a hub.
            applied = replace(_with_pairs_that_hold(applied), replaced=())
        result = run_study(applied, keep=None, progress=tick)
        after = tally(result.findings, with_warnings=True)
        clears = result.verdict != "conflicts"
        return make_plan(
            snapshot, measures, clears=clears, after=after, remaining=result.findings, checks=result.checks
        )

    plans: tuple[Plan, ...] = ()
    if conflicts:
        focus = frozenset(changed | set(limits.also_movable))
        tolerated = _conflicts(as_it_is(snapshot), focus, tick)
        held = _with_pairs_that_hold(snapshot)
        problem = Problem(snapshot=held, parts=parts, limits=limits, focus=focus, tolerated=tolerated, progress=tick)
        plans = _plans(snapshot, problem, problem.search(), judge, conflicts)
        plans = tuple(plan for plan in plans if plan.after.conflicts < before.conflicts)
    summary = wording.proposal_summary(before, plans)
    notes = wording.notes(snapshot, limits, plans, unsolved=plans[0].remaining if plans else conflicts)
    if not plans and fails_a_must(study.checks):
        notes += ("The proposal fails a required installation rule, which its study names.",)
    return Remedies(scope="proposal", summary=summary, before=before, plans=plans, notes=notes)


def _plans(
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

    unsolved: Unsolved = [parties(finding) for finding in findings]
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


def _conflicts(snapshot: Snapshot, focus: Collection[str], tick: Progress) -> dict[Key, Sighting]:
    if not any(station.name in focus for station in snapshot.stations):
        return {}
    scene = Scene(snapshot.stations, snapshot.pairs, snapshot.criteria)
    return {one.key: one for one in sightings(scene, focus, 0.0, tick)}


def _with_pairs_that_hold(snapshot: Snapshot) -> Snapshot:
    return replace(snapshot, pairs=tuple(pairs_that_still_hold(snapshot)[0]))


def _in_study_of_parties(snapshot: Snapshot, names: Collection[str], key: Key) -> Finding | None:
    """A finding's level rests on its parties alone, so a study of those few says whether it stands."""
    stations = tuple(station for station in snapshot.stations if station.name in names)
    few = replace(_with_pairs_that_hold(snapshot), stations=stations, replaced=())
    return next((finding for finding in run_study(few, keep=None).findings if finding.key == key), None)


def _goal_db(finding: Finding, snapshot: Snapshot) -> float:
    """Where a finding ends, against the level at which it is a conflict."""
    if finding.severity == "conflict":
        return 0.0
    if finding.mechanism in ("transmitter_noise", "blocking"):
        return -conflict_from_db(finding.mechanism, snapshot.criteria)
    return -snapshot.criteria.margin_db


def _creeping(progress: Progress | None) -> Progress:
    """A search cannot tell how long it will take, so each call closes a little of what is left."""
    calls = 0

    def tick(_: float) -> None:
        nonlocal calls
        calls += 1
        if progress:
            progress(0.95 * calls / (calls + 800))

    return tick
