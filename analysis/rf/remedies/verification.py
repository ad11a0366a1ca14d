"""Turns the optimizer's measures into plans, by a full study of the airport with them applied."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from analysis.rf.inputs import Snapshot
from analysis.rf.paths.scene import Scene
from analysis.rf.remedies.descriptions import describe_measures, effects
from analysis.rf.remedies.frequency_change import Unsolved, solutions_on_new_channels, unsolved_in
from analysis.rf.remedies.optimizer import MAX_PLANS, Optimizer, Problem, alternative_solutions, burden_of
from analysis.rf.remedies.plans import Measures, Plan, Tally
from analysis.rf.remedies.tracker import FindingKey, RatedFinding, rated_findings
from analysis.rf.results import Check, Finding
from analysis.rf.search.run import Progress
from analysis.rf.serial import finding_from_json, finding_to_json
from analysis.rf.study import pairs_that_still_hold
from analysis.rf.study.changes import WORSE_BY_DB

MAX_REMAINING = 50
# Studies an airport with some measures applied. None refuses them, for the harm that they do elsewhere.
Judge = Callable[[Measures], Plan | None]


def verified_plans(
    snapshot: Snapshot,
    problem: Problem,
    optimizer: Optimizer | None,
    judge: Judge,
    findings: Sequence[Finding],
) -> tuple[Plan, ...]:
    """The plans that clear, least burden first; or else the one that comes nearest."""
    before = {finding.key: finding for finding in findings}
    plans: list[Plan] = []

    def keep(optimizer: Optimizer, chosen: Measures, retunings: Measures = ()) -> bool:
        plan = judge(describe_measures(snapshot, optimizer.tracker, chosen, before, retunings))
        plans.extend([plan] if plan else [])
        return plan is not None

    unsolved: Unsolved = [set(finding.parties) for finding in findings]
    if optimizer:
        solutions = alternative_solutions(
            optimizer, problem, lambda chosen: not _may_harm(snapshot, chosen) or keep(optimizer, chosen)
        )
        solutions.sort(key=lambda chosen: (optimizer.left_open(chosen), burden_of(chosen)))
        for place, chosen in enumerate(solutions[:MAX_PLANS]):
            if not _may_harm(snapshot, chosen) and not (place and optimizer.left_open(chosen)):
                keep(optimizer, chosen)
        unsolved = unsolved_in(optimizer, solutions[0] if solutions else ())
    if not any(plan.clears for plan in plans):
        for retunings, retuned, chosen in solutions_on_new_channels(problem, unsolved):
            keep(retuned, chosen, retunings)
    plans.sort(key=lambda plan: (not plan.clears, 0 if plan.clears else plan.after.conflicts, plan.burden))
    return tuple([plan for plan in plans if plan.clears][:MAX_PLANS] or plans[:1])


def _may_harm(snapshot: Snapshot, chosen: Measures) -> bool:
    """A standing station's new radio can be worse in ways that the search does not watch."""
    standing = {station.name for station in snapshot.stations if not station.proposed}
    return any(measure.radio and measure.station in standing for measure in chosen)


def conflicts_today(snapshot: Snapshot, focus: Collection[str], progress: Progress) -> dict[FindingKey, RatedFinding]:
    if not any(station.name in focus for station in snapshot.stations):
        return {}
    scene = Scene(snapshot.stations, snapshot.pairs, snapshot.criteria)
    return {one.key: one for one in rated_findings(scene, focus, 0.0, progress)}


def with_pairs_that_hold(snapshot: Snapshot) -> Snapshot:
    return replace(snapshot, pairs=tuple(pairs_that_still_hold(snapshot)[0]))


def tally(findings: Sequence[Finding], *, with_warnings: bool) -> Tally:
    shortfalls_db = [finding.shortfall_db or 0.0 for finding in findings if finding.severity == "conflict"]
    warnings = len(findings) - len(shortfalls_db) if with_warnings else None
    return Tally(len(shortfalls_db), warnings, round(max(shortfalls_db), 2) if shortfalls_db else None)


def new_or_worse(before: Sequence[Finding], after: Sequence[Finding]) -> list[Finding]:
    """Among the conflicts."""
    was_db = {finding.key: finding.shortfall_db or 0.0 for finding in before[::-1] if finding.severity == "conflict"}
    conflicts = (finding for finding in after if finding.severity == "conflict")
    return [
        one for one in conflicts if one.key not in was_db or (one.shortfall_db or 0) > was_db[one.key] + WORSE_BY_DB
    ]


def make_plan(
    snapshot: Snapshot,
    measures: Measures,
    *,
    clears: bool,
    after: Tally,
    remaining: Sequence[Finding],
    checks: Sequence[Check] = (),
) -> Plan:
    names = {station.name for station in snapshot.stations}
    # A product on a protected frequency has no level to rank by, and must not drop off the end of the list.
    protected = [one for one in remaining[MAX_REMAINING:] if one.victim not in names]
    # Rounded as they are stored, so that a plan comes back from JSON unchanged.
    worst = (
        finding_from_json(finding_to_json(replace(one, budget=()))) for one in (*remaining[:MAX_REMAINING], *protected)
    )
    return Plan(
        measures=measures,
        clears=clears,
        burden=burden_of(measures),
        relative_cost=round(sum(measure.relative_cost for measure in measures), 3),
        after=after,
        remaining=tuple(worst),
        effects=tuple(effects(snapshot, measures)),
        failed_checks=tuple(check for check in checks if check.result == "fail"),
    )
