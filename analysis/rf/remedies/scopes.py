"""The entry points: remedies for a proposal, for a whole airport, or for one finding."""

from collections.abc import Collection
from dataclasses import replace

from analysis.rf.equipment import Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.paths.scene import Scene
from analysis.rf.remedies.descriptions import finding_summary, plan_notes, proposal_summary
from analysis.rf.remedies.limits import Limits, check_limits
from analysis.rf.remedies.optimizer import Problem
from analysis.rf.remedies.plans import Measures, Plan, Remedies, apply_measures
from analysis.rf.remedies.tracker import FindingKey, rated_findings
from analysis.rf.remedies.verification import make_plan, new_or_worse, tally, verified_plans
from analysis.rf.remedies.whole_airport import remedies_for_airport
from analysis.rf.results import Finding
from analysis.rf.rules import fails_a_must
from analysis.rf.search.run import Progress
from analysis.rf.study import as_it_is, find_conflicts, pairs_that_still_hold, run_study

_DEFAULT_LIMITS = Limits()


def find_remedies(
    snapshot: Snapshot, parts: Parts, limits: Limits = _DEFAULT_LIMITS, *, progress: Progress | None = None
) -> Remedies:
    """Find up to three plans for a proposal; for a whole airport, one plan of the few measures that remove the most.

    `progress` is called often with 0 to 1, and may raise to stop the search.
    """
    check_limits(limits, snapshot)
    seek = _remedies_for_proposal if snapshot.is_proposal else remedies_for_airport
    remedies = seek(snapshot, parts, limits, _open_ended(progress))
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
    """Find up to three ways to end one conflict or warning that make no conflict new or worse."""
    check_limits(limits, snapshot)
    tick = _open_ended(progress)
    conflicts = find_conflicts(snapshot, progress=tick)
    among = set(finding.parties)
    if (found := _in_study_of_parties(snapshot, among, finding.key)) is None:
        raise StudyError("This airport has no such finding.")
    finding = replace(found, responsible=finding.responsible)

    def judge(measures: Measures) -> Plan | None:
        applied = apply_measures(snapshot, measures)
        after = find_conflicts(applied, progress=tick)
        if new_or_worse(conflicts, after):
            return None
        left = _in_study_of_parties(applied, among, finding.key)
        clears = left is None or left.severity != finding.severity
        return make_plan(snapshot, measures, clears=clears, after=tally(after), remaining=[left] if left else [])

    held = _with_pairs_that_hold(snapshot)
    problem = _problem(snapshot, held, among, parts, limits, tick)
    scene = Scene([one for one in held.stations if one.name in among], held.pairs, held.criteria)
    goal = next((one for one in rated_findings(scene, among, None, tick) if one.key == finding.key), None)
    optimizer = problem.optimizer(goal, _goal_db(finding, snapshot)) if goal else None
    plans = verified_plans(snapshot, problem, optimizer, judge, [finding])
    plans = tuple(plan for plan in plans if plan.clears)
    if progress:
        progress(1.0)
    return Remedies(
        scope="finding",
        summary=finding_summary(finding, plans),
        before=tally(conflicts),
        plans=plans,
        notes=plan_notes(snapshot, limits, plans),
    )


def _remedies_for_proposal(snapshot: Snapshot, parts: Parts, limits: Limits, progress: Progress) -> Remedies:
    study = run_study(snapshot, keep=None, progress=progress)
    before = tally(study.findings, with_warnings=True)
    conflicts = study.findings[: before.conflicts]
    changed = {one.name for one in snapshot.replaced} | {one.name for one in snapshot.stations if one.proposed}

    def judge(measures: Measures) -> Plan | None:
        applied = apply_measures(snapshot, measures)
        if any(changed.isdisjoint(finding.parties) for finding in find_conflicts(applied, progress=progress)):
            return None
        if not snapshot.replaced:
            # Third parties are safe. Comparing all their warnings too would take millions of findings at a hub.
            applied = replace(_with_pairs_that_hold(applied), replaced=())
        trial = run_study(applied, keep=None, progress=progress)
        after = tally(trial.findings, with_warnings=True)
        clears = trial.verdict != "conflicts"
        return make_plan(snapshot, measures, clears=clears, after=after, remaining=trial.findings, checks=trial.checks)

    plans: tuple[Plan, ...] = ()
    if conflicts:
        problem = _problem(snapshot, as_it_is(snapshot), changed, parts, limits, progress)
        plans = verified_plans(snapshot, problem, problem.optimizer(), judge, conflicts)
        plans = tuple(plan for plan in plans if plan.after.conflicts < before.conflicts)
    summary = proposal_summary(before, plans)
    notes = plan_notes(snapshot, limits, plans, unsolved=plans[0].remaining if plans else conflicts)
    if not plans and fails_a_must(study.checks):
        notes += ("The proposal fails a required installation rule, which its study names.",)
    return Remedies(scope="proposal", summary=summary, before=before, plans=plans, notes=notes)


def _problem(
    snapshot: Snapshot, today: Snapshot, subjects: set[str], parts: Parts, limits: Limits, tick: Progress
) -> Problem:
    """Focus on the subjects and on whatever may move. Their conflicts in `today` may stay, if they get no worse."""
    focus = frozenset({*subjects, *limits.also_movable, *(one.name for one in snapshot.stations if one.proposed)})
    tolerated = {}
    if any(station.name in focus for station in today.stations):
        scene = Scene(today.stations, today.pairs, today.criteria)
        tolerated = {one.key: one for one in rated_findings(scene, focus, 0.0, tick)}
    return Problem(_with_pairs_that_hold(snapshot), parts, limits, focus, tolerated, tick)


def _open_ended(progress: Progress | None) -> Progress:
    """A search cannot tell how long it will take, so each call closes a little of what is left."""
    calls = 0

    def tick(_: float) -> None:
        nonlocal calls
        calls += 1
        if progress:
            progress(0.95 * calls / (calls + 800))

    return tick


def _with_pairs_that_hold(snapshot: Snapshot) -> Snapshot:
    return replace(snapshot, pairs=tuple(pairs_that_still_hold(snapshot)[0]))


def _in_study_of_parties(snapshot: Snapshot, names: Collection[str], key: FindingKey) -> Finding | None:
    """A finding's level rests on its parties alone, so a study of those few says whether it stands."""
    stations = tuple(station for station in snapshot.stations if station.name in names)
    few = replace(_with_pairs_that_hold(snapshot), stations=stations, replaced=())
    return next((finding for finding in run_study(few, keep=None).findings if finding.key == key), None)


def _goal_db(finding: Finding, snapshot: Snapshot) -> float:
    """Where a finding ends, against the level at which it is a conflict."""
    if finding.severity == "conflict":
        return 0.0
    if MECHANISM_BY_NAME[finding.mechanism].held_to_isolation:
        return min((finding.excess_db or 0.0) - (finding.shortfall_db or 0.0), -snapshot.criteria.margin_db)
    return -snapshot.criteria.margin_db
