"""Turns the optimizer's measures into plans, by a full study of the airport with them applied."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from analysis.rf.inputs import Snapshot
from analysis.rf.remedies.descriptions import describe_measures, effects
from analysis.rf.remedies.frequency_change import Unsolved, solutions_on_new_channels, unsolved_in
from analysis.rf.remedies.optimizer import MAX_PLANS, Optimizer, Problem, alternative_solutions, burden_of
from analysis.rf.remedies.plans import Measures, Plan, Tally
from analysis.rf.results import Check, Finding
from analysis.rf.serial import finding_from_json, finding_to_stored
from analysis.rf.study.changes import WORSE_BY_DB

MAX_REMAINING = 50  # findings listed with a plan

# Studies an airport with some measures applied. None refuses them, for the harm that they do elsewhere.
Judge = Callable[[Measures], Plan | None]


def verified_plans(
    snapshot: Snapshot, problem: Problem, optimizer: Optimizer | None, judge: Judge, findings: Sequence[Finding]
) -> tuple[Plan, ...]:
    """Return the plans that the judge finds to clear, least burden first; or else the one that comes nearest."""
    before = {finding.key: finding for finding in findings}
    plans: list[Plan] = []

    def keep(optimizer: Optimizer, chosen: Measures, retunings: Measures = ()) -> bool:
        plan = judge(describe_measures(snapshot, optimizer.tracker, chosen, before, retunings))
        plans.extend([plan] if plan else [])
        return plan is not None

    unsolved: Unsolved = [set(finding.parties) for finding in findings]
    if optimizer:
        solutions = alternative_solutions(
            optimizer, problem, lambda one: not _may_harm(snapshot, one) or keep(optimizer, one)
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
    """A standing station's new radio can be worse in ways that the tracker does not see."""
    standing = {station.name for station in snapshot.stations if not station.proposed}
    return any(measure.radio and measure.station in standing for measure in chosen)


def tally(findings: Sequence[Finding], *, with_warnings: bool = False) -> Tally:
    """Count the conflicts among some findings, and the warnings if they were sought."""
    shortfalls_db = [finding.shortfall_db or 0.0 for finding in findings if finding.severity == "conflict"]
    warnings = len(findings) - len(shortfalls_db) if with_warnings else None
    return Tally(len(shortfalls_db), warnings, round(max(shortfalls_db), 2) if shortfalls_db else None)


def new_or_worse(before: Sequence[Finding], after: Sequence[Finding]) -> list[Finding]:
    """List the conflicts in `after` that `before` lacks, or that have a greater shortfall."""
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
    """Build a plan from its measures and what the study with them found."""
    names = {station.name for station in snapshot.stations}
    # A product on a protected frequency has no level to rank by, and must not drop off the end of the list.
    protected = [one for one in remaining[MAX_REMAINING:] if one.victim not in names]
    # Rounded as they are stored, so that a plan comes back from JSON unchanged.
    listed = (*remaining[:MAX_REMAINING], *protected)
    worst = (finding_from_json(finding_to_stored(replace(one, budget=()))) for one in listed)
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
