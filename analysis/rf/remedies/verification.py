"""Turns the optimizer's measures into plans, by a full study of the airport with them applied."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from analysis.rf.inputs import Snapshot
from analysis.rf.remedies.descriptions import describe_measures, effects
from analysis.rf.remedies.frequency_change import Unsolved, solutions_on_new_channels, unsolved_in
from analysis.rf.remedies.optimizer import MAX_PLANS, Optimizer, Problem, alternative_solutions, burden_of
from analysis.rf.remedies.plans import SPARE_DB, Harm, Measures, Plan, Tally
from analysis.rf.results import Check, Finding
from analysis.rf.serial import finding_from_json, finding_to_stored
from analysis.rf.study.changes import WORSE_BY_DB

MAX_REMAINING = 50  # findings listed with a plan
_LONGER_BY = 1.02  # less is within what sampling makes of a receiver's time

Seconds = Mapping[str, float]  # how long each receiver is disturbed in an hour

# Studies an airport with some measures applied. None refuses them, for the harm that they do elsewhere.
Judge = Callable[[Measures], Plan | None]


def verified_plans(
    snapshot: Snapshot, problem: Problem, optimizer: Optimizer | None, judge: Judge, findings: Sequence[Finding]
) -> tuple[Plan, ...]:
    """Return the plans that the judge finds to clear, the best first; or else the one that comes nearest."""
    before = {finding.key: finding for finding in findings}
    plans: list[Plan] = []

    def keep(optimizer: Optimizer, chosen: Measures, retunings: Measures = ()) -> bool:
        plan = judge(describe_measures(snapshot, optimizer.tracker, chosen, before, retunings))
        if plan:
            plans.append(replace(plan, spare_db=optimizer.tracker.spare_db(chosen) if plan.clears else None))
        return plan is not None

    unsolved: Unsolved = [set(finding.parties) for finding in findings]
    if optimizer:
        optimizer.settle_spare()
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
    plans.sort(key=_rank)
    return tuple([plan for plan in plans if plan.clears][:MAX_PLANS] or plans[:1])


def _rank(plan: Plan) -> tuple[bool, int, bool, float]:
    tight = plan.spare_db is not None and plan.spare_db < SPARE_DB
    return not plan.clears, 0 if plan.clears else plan.after.conflicts, tight, plan.burden


def _may_harm(snapshot: Snapshot, chosen: Measures) -> bool:
    """A standing station's new radio can be worse in ways that the tracker does not see."""
    standing = {station.name for station in snapshot.stations if not station.proposed}
    return any(measure.radio and measure.station in standing for measure in chosen)


def tally(findings: Sequence[Finding], *, with_warnings: bool = False) -> Tally:
    """Count the conflicts among some findings, and the warnings if they were sought."""
    shortfalls_db = [finding.shortfall_db or 0.0 for finding in findings if finding.severity == "conflict"]
    warnings = len(findings) - len(shortfalls_db) if with_warnings else None
    return Tally(len(shortfalls_db), warnings, round(max(shortfalls_db), 2) if shortfalls_db else None)


def harm_of(findings: Sequence[Finding], seconds: Seconds) -> Harm:
    excess_db = [finding.excess_db or 0.0 for finding in findings if finding.severity == "conflict"]
    worst_db = round(max(excess_db), 2) if excess_db else None
    return Harm(worst_db, round(max(seconds.values(), default=0.0), 2), round(sum(seconds.values(), 0.0), 2))


def new_or_worse(before: Sequence[Finding], after: Sequence[Finding], was: Seconds, now: Seconds) -> list[Finding]:
    """List the conflicts in `after` that `before` lacks, or that have a greater excess.

    What is left of an ended conflict joins its receiver's combined one, so that is judged by the receiver's whole time.
    """
    was_db = {finding.key: finding.excess_db or 0.0 for finding in before[::-1] if finding.severity == "conflict"}
    victims = {victim for _, victim, _, _ in was_db}

    def is_worse(one: Finding) -> bool:
        if one.mechanism == "combined" and one.victim in victims:
            return now.get(one.victim, 0.0) > _LONGER_BY * was.get(one.victim, 0.0)
        return one.key not in was_db or (one.excess_db or 0.0) > was_db[one.key] + WORSE_BY_DB

    return [finding for finding in after if finding.severity == "conflict" and is_worse(finding)]


def make_plan(
    snapshot: Snapshot,
    measures: Measures,
    findings: Sequence[Finding],
    seconds: Seconds,
    *,
    clears: bool,
    remaining: Sequence[Finding] | None = None,
    checks: Sequence[Check] = (),
) -> Plan:
    """Build a plan from its measures and what the study with them found. It lists `remaining`, or those findings."""
    remaining = findings if remaining is None else remaining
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
        after=tally(findings),
        harm=harm_of(findings, seconds),
        remaining=tuple(worst),
        effects=tuple(effects(snapshot, measures)),
        failed_checks=tuple(check for check in checks if check.result == "fail"),
    )
