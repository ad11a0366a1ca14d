"""The entry points: remedies for a proposal, for a whole airport, or for one finding."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from analysis.rf.equipment import Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import in_study_order
from analysis.rf.remedies.descriptions import finding_summary, plan_notes, proposal_summary
from analysis.rf.remedies.limits import Limits, check_limits
from analysis.rf.remedies.optimizer import Problem
from analysis.rf.remedies.plans import Measures, Plan, Remedies, apply_measures, priced, unmoved_pairs, with_measures
from analysis.rf.remedies.tracker import Aim, FindingKey, interferers_in, named, rated_findings
from analysis.rf.remedies.verification import (
    Seconds,
    harm_of,
    make_plan,
    new_or_worse,
    proposal_plans,
    tally,
    verified_plans,
)
from analysis.rf.remedies.whole_airport import remedies_for_airport
from analysis.rf.results import Finding, StudyResult
from analysis.rf.rules import fails_a_must
from analysis.rf.search.pool import Scope
from analysis.rf.search.run import Progress
from analysis.rf.study import as_it_is, find_conflicts, pairs_that_still_hold, run_study
from analysis.rf.study.receivers import SECONDS_PER_HOUR, Exposure

_DEFAULT_LIMITS = Limits()


def find_remedies(
    snapshot: Snapshot,
    parts: Parts,
    limits: Limits = _DEFAULT_LIMITS,
    *,
    progress: Progress | None = None,
    is_accepted: Callable[[Finding], bool] = lambda _: False,
) -> Remedies:
    """Find up to three plans for a proposal; for a whole airport, one plan of the few measures that remove the most.

    `progress` is called often with 0 to 1, and may raise to stop the search. A whole airport's plan orders no work
    for the conflicts that `is_accepted`.
    """
    check_limits(limits, snapshot)
    if snapshot.is_proposal:
        remedies = _remedies_for_proposal(snapshot, parts, limits, _open_ended(progress))
    else:
        remedies = remedies_for_airport(snapshot, parts, limits, _open_ended(progress), is_accepted)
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
    among, together = set(finding.parties), finding.mechanism == "combined"
    changed = _changed(snapshot)

    def still(airport: Snapshot, conflicts: Sequence[Finding]) -> Finding | None:
        if together:
            return next((one for one in conflicts if one.key == finding.key), None)
        return _in_study_of_parties(airport, among, finding.key)

    if (found := still(snapshot, conflicts)) is None:
        raise StudyError("This airport has no such finding.")
    finding = replace(found, responsible=finding.responsible)
    seconds = _seconds(snapshot, changed, tick)

    def judge(measures: Measures) -> Plan | None:
        applied = apply_measures(snapshot, measures)
        if _harms_a_third_party(snapshot, applied, measures, tick):
            return None
        applied = _as_proposed(snapshot, applied)
        after, seconds_after = find_conflicts(applied, progress=tick), _seconds(applied, changed, tick)
        if not all(one.filter for one in measures) and new_or_worse(conflicts, after, seconds, seconds_after):
            return None
        left = still(applied, after)
        clears = left is None or left.severity != finding.severity
        return make_plan(snapshot, measures, after, seconds_after, clears=clears, remaining=[left] if left else [])

    held = _with_pairs_that_hold(snapshot)
    owed = {finding.victim} if together else set()
    focus = _focus(snapshot, changed or owed or among, limits)
    # A measure on the parties must not add to what any other receiver with a conflict gets.
    aim = _aim(held, focus, owed, tick)
    aim = replace(aim, standing=(aim.standing | {one.victim for one in conflicts}) - owed)
    problem = Problem(held, parts, limits, focus, aim, tick)
    scene = Scene(in_study_order(one for one in held.stations if one.name in among), held.pairs, held.criteria)
    goal = next((one for one in rated_findings(scene, among, None, tick) if one.key == finding.key), None)
    optimizer = problem.optimizer(goal, _goal_db(finding, snapshot)) if goal or together else None
    plans = verified_plans(snapshot, problem, optimizer, judge, [finding])
    plans = priced([plan for plan in plans if plan.clears], parts)
    if progress:
        progress(1.0)
    return Remedies(
        scope="finding",
        summary=finding_summary(finding, plans),
        before=tally(conflicts),
        harm=harm_of(conflicts, seconds),
        plans=plans,
        notes=plan_notes(snapshot, limits, plans),
    )


def _remedies_for_proposal(snapshot: Snapshot, parts: Parts, limits: Limits, progress: Progress) -> Remedies:
    study = run_study(snapshot, keep=None, progress=progress)
    before = tally(study.findings, with_warnings=True)
    conflicts = study.findings[: before.conflicts]
    harm = harm_of(conflicts, _seconds_in(study))

    def judge(measures: Measures) -> Plan | None:
        applied = apply_measures(snapshot, measures)
        if _harms_a_third_party(snapshot, applied, measures, progress):
            return None
        trial = run_study(_as_proposed(snapshot, applied), keep=None, progress=progress)
        clears = trial.verdict != "conflicts"
        plan = make_plan(snapshot, measures, trial.findings, _seconds_in(trial), clears=clears, checks=trial.checks)
        return replace(plan, after=tally(trial.findings, with_warnings=True), in_doubt=trial.in_doubt)

    plans: tuple[Plan, ...] = ()
    if conflicts:
        focus = _focus(snapshot, _changed(snapshot), limits)
        aim = _aim(as_it_is(snapshot), focus, {finding.victim for finding in conflicts}, progress)
        problem = Problem(_with_pairs_that_hold(snapshot), parts, limits, focus, aim, progress)
        plans = proposal_plans(snapshot, problem, judge, conflicts)
        plans = tuple(plan for plan in plans if plan.after.conflicts < before.conflicts)
    plans = priced(plans, parts)
    summary = proposal_summary(before, plans)
    notes = plan_notes(snapshot, limits, plans, unsolved=plans[0].remaining if plans else conflicts)
    if not plans and fails_a_must(study.checks):
        notes += ("The proposal fails a required installation rule, which its study names.",)
    return Remedies(scope="proposal", summary=summary, before=before, harm=harm, plans=plans, notes=notes)


def _changed(snapshot: Snapshot) -> set[str]:
    return {one.name for one in snapshot.replaced} | {one.name for one in snapshot.stations if one.proposed}


def _focus(snapshot: Snapshot, subjects: set[str], limits: Limits) -> frozenset[str]:
    """The subjects, and whatever may move."""
    return frozenset({*subjects, *limits.also_movable, *(one.name for one in snapshot.stations if one.proposed)})


def _aim(today: Snapshot, focus: frozenset[str], owed: set[str], tick: Progress) -> Aim:
    """The conflicts that the stations in focus have `today` may stay, if they get no worse."""
    if not any(station.name in focus for station in today.stations):
        return Aim(owed=frozenset(owed))
    scene = _scene(today)
    combined = Exposure(scene, Scope(focus=named(scene, focus), tick=lambda: tick(0.0))).combined()
    return Aim(
        owed=frozenset(owed),
        today={one.key: one for one in sorted(interferers_in(scene, focus, tick), key=lambda one: one.excess_db)},
        standing=frozenset(scene.names[victim] for victim in combined.victim.tolist()),
    )


def _harms_a_third_party(snapshot: Snapshot, applied: Snapshot, measures: Measures, tick: Progress) -> bool:
    """Whether a proposal's plan, by what it does to incumbents, makes a conflict of theirs new or worse."""
    changed = _changed(snapshot)
    # A filter raises no level.
    risky = {one.station for one in measures if not one.filter} - changed
    if not snapshot.is_proposal or not risky:
        return False
    touched = {station.name for station in applied.replaced} - changed
    today = as_it_is(snapshot)
    before = replace(today, stations=tuple(replace(one, proposed=one.name in touched) for one in today.stations))
    theirs = [measure for measure in measures if measure.station in touched]
    after = replace(
        before, stations=tuple(with_measures(before.stations, theirs)), pairs=unmoved_pairs(today.pairs, theirs)
    )
    was, now = (find_conflicts(one, progress=tick) for one in (before, after))
    return bool(new_or_worse(was, now, _seconds(before, touched, tick), _seconds(after, touched, tick)))


def _as_proposed(snapshot: Snapshot, applied: Snapshot) -> Snapshot:
    """The proposal as it is studied once the plan's work on incumbents is done."""
    old = {one.name: one.antenna for one in applied.replaced if one not in snapshot.replaced}
    moved = {one.antenna.name for one in applied.stations if old.get(one.name, one.antenna) != one.antenna}
    pairs = tuple(pair for pair in applied.pairs if moved.isdisjoint((pair.antenna_a, pair.antenna_b)))
    return replace(applied, replaced=snapshot.replaced, pairs=pairs)


def _seconds(snapshot: Snapshot, focus: Collection[str], tick: Progress) -> Seconds:
    """The disturbed time in which some stations take part; with none, all of it."""
    scene = _scene(_with_pairs_that_hold(snapshot))
    exposure = Exposure(scene, Scope(focus=named(scene, focus or scene.names), tick=lambda: tick(0.0)))
    return scene.highest_by_name(SECONDS_PER_HOUR * exposure.probability)


def _seconds_in(study: StudyResult) -> Seconds:
    return {receiver.station: receiver.disturbed_s_per_hour for receiver in study.receivers}


def _scene(snapshot: Snapshot) -> Scene:
    return Scene(in_study_order(snapshot.stations), snapshot.pairs, snapshot.criteria)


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
