"""The entry points: remedies for a proposal, for a whole airport, or for one finding."""

from collections.abc import Collection
from dataclasses import replace

from analysis.rf.equipment import Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot
from analysis.rf.paths.scene import Scene
from analysis.rf.remedies.descriptions import finding_summary, plan_notes, proposal_summary
from analysis.rf.remedies.limits import Limits, check_limits
from analysis.rf.remedies.optimizer import Problem
from analysis.rf.remedies.plans import Measures, Plan, Remedies, apply_measures
from analysis.rf.remedies.tracker import FindingKey, conflict_from_db, rated_findings
from analysis.rf.remedies.verification import (
    conflicts_today,
    make_plan,
    new_or_worse,
    tally,
    verified_plans,
    with_pairs_that_hold,
)
from analysis.rf.remedies.whole_airport import remedies_for_airport
from analysis.rf.results import Finding
from analysis.rf.rules import fails_a_must
from analysis.rf.search.run import Progress
from analysis.rf.study import as_it_is, find_conflicts, run_study

_DEFAULT_LIMITS = Limits()


def find_remedies(
    snapshot: Snapshot, parts: Parts, limits: Limits = _DEFAULT_LIMITS, *, progress: Progress | None = None
) -> Remedies:
    """Up to three plans for a proposal; for a whole airport, one plan of the few measures that remove the most.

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
    """Up to three ways to end one conflict, or to be rid of one warning, that make no conflict new or worse."""
    check_limits(limits, snapshot)
    remedies = _ways_to_end(snapshot, finding, parts, limits, _open_ended(progress))
    if progress:
        progress(1.0)
    return remedies


def _open_ended(progress: Progress | None) -> Progress:
    """A search cannot tell how long it will take, so each call closes a little of what is left."""
    calls = 0

    def tick(_: float) -> None:
        nonlocal calls
        calls += 1
        if progress:
            progress(0.95 * calls / (calls + 800))

    return tick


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
            applied = replace(with_pairs_that_hold(applied), replaced=())
        result = run_study(applied, keep=None, progress=progress)
        after = tally(result.findings, with_warnings=True)
        clears = result.verdict != "conflicts"
        return make_plan(
            snapshot, measures, clears=clears, after=after, remaining=result.findings, checks=result.checks
        )

    plans: tuple[Plan, ...] = ()
    if conflicts:
        focus = frozenset(changed | set(limits.also_movable))
        tolerated = conflicts_today(as_it_is(snapshot), focus, progress)
        held = with_pairs_that_hold(snapshot)
        problem = Problem(
            snapshot=held, parts=parts, limits=limits, focus=focus, tolerated=tolerated, progress=progress
        )
        plans = verified_plans(snapshot, problem, problem.optimizer(), judge, conflicts)
        plans = tuple(plan for plan in plans if plan.after.conflicts < before.conflicts)
    summary = proposal_summary(before, plans)
    notes = plan_notes(snapshot, limits, plans, unsolved=plans[0].remaining if plans else conflicts)
    if not plans and fails_a_must(study.checks):
        notes += ("The proposal fails a required installation rule, which its study names.",)
    return Remedies(scope="proposal", summary=summary, before=before, plans=plans, notes=notes)


def _ways_to_end(snapshot: Snapshot, finding: Finding, parts: Parts, limits: Limits, progress: Progress) -> Remedies:
    conflicts = find_conflicts(snapshot, progress=progress)
    among = set(finding.parties)
    if (found := _in_study_of_parties(snapshot, among, finding.key)) is None:
        raise StudyError("This airport has no such finding.")
    finding = replace(found, responsible=finding.responsible)

    def judge(measures: Measures) -> Plan | None:
        applied = apply_measures(snapshot, measures)
        after = find_conflicts(applied, progress=progress)
        if new_or_worse(conflicts, after):
            return None
        left = _in_study_of_parties(applied, among, finding.key)
        clears = left is None or left.severity != finding.severity
        remaining = [left] if left else []
        return make_plan(
            snapshot, measures, clears=clears, after=tally(after, with_warnings=False), remaining=remaining
        )

    held = with_pairs_that_hold(snapshot)
    focus = frozenset(among | set(limits.also_movable) | {one.name for one in snapshot.stations if one.proposed})
    problem = Problem(
        snapshot=held,
        parts=parts,
        limits=limits,
        focus=focus,
        tolerated=conflicts_today(held, focus, progress),
        progress=progress,
    )
    scene = Scene([one for one in held.stations if one.name in among], held.pairs, held.criteria)
    goal = next((one for one in rated_findings(scene, among, None, progress) if one.key == finding.key), None)
    optimizer = problem.optimizer(goal, _goal_db(finding, snapshot)) if goal else None
    plans = verified_plans(snapshot, problem, optimizer, judge, [finding])
    plans = tuple(plan for plan in plans if plan.clears)
    return Remedies(
        scope="finding",
        summary=finding_summary(finding, plans),
        before=tally(conflicts, with_warnings=False),
        plans=plans,
        notes=plan_notes(snapshot, limits, plans),
    )


def _in_study_of_parties(snapshot: Snapshot, names: Collection[str], key: FindingKey) -> Finding | None:
    """A finding's level rests on its parties alone, so a study of those few says whether it stands."""
    stations = tuple(station for station in snapshot.stations if station.name in names)
    few = replace(with_pairs_that_hold(snapshot), stations=stations, replaced=())
    return next((finding for finding in run_study(few, keep=None).findings if finding.key == key), None)


def _goal_db(finding: Finding, snapshot: Snapshot) -> float:
    """Where a finding ends, against the level at which it is a conflict."""
    if finding.severity == "conflict":
        return 0.0
    if finding.mechanism in ("transmitter_noise", "blocking"):
        return -conflict_from_db(finding.mechanism, snapshot.criteria)
    return -snapshot.criteria.margin_db
