"""Turns the optimizer's measures into plans, by a full study of the airport with them applied."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import inf

from analysis.rf.inputs import Snapshot
from analysis.rf.remedies.descriptions import describe_measures, effects
from analysis.rf.remedies.frequency_change import (
    Unsolved,
    fresh_starts,
    is_free_to_retune,
    retuned,
    solutions_on_new_channels,
    unsolved_in,
)
from analysis.rf.remedies.optimizer import MAX_PLANS, Optimizer, Problem, alternative_solutions, burden_of, without
from analysis.rf.remedies.options import UNBUILT_FREQUENCY
from analysis.rf.remedies.plans import SPARE_DB, Harm, Measures, Plan, Tally
from analysis.rf.results import Check, Finding
from analysis.rf.serial import finding_from_json, finding_to_stored
from analysis.rf.study.changes import WORSE_BY_DB

MAX_REMAINING = 50  # findings listed with a plan
_LONGER_BY = 1.02  # less is within what sampling makes of a receiver's time
_HUB_STATIONS = 150
_ESTIMATE_ERROR = 1.5  # a start that promises this many times the lightest burden so far is not tried
_POLISH_GAIN = 0.85  # polish seldom leaves less than this part of a first search's burden

Seconds = Mapping[str, float]  # how long each receiver is disturbed in an hour

# Studies an airport with some measures applied. None refuses them, for the harm that they do elsewhere.
Judge = Callable[[Measures], Plan | None]


class _Verified:
    """The plans that a judge has studied."""

    def __init__(self, snapshot: Snapshot, judge: Judge, findings: Sequence[Finding]) -> None:
        self._snapshot, self._judge = snapshot, judge
        self._before = {finding.key: finding for finding in findings}
        self.plans: list[Plan] = []

    @property
    def clearing(self) -> list[Plan]:
        return sorted((plan for plan in self.plans if plan.clears), key=_rank)

    @property
    def best(self) -> tuple[Plan, ...]:
        return tuple(self.clearing[:MAX_PLANS] or sorted(self.plans, key=_rank)[:1])

    def keep(self, optimizer: Optimizer, chosen: Measures, retunings: Measures = (), *, light: bool = False) -> bool:
        """Judge some measures. Returns whether they are sound. `light` says that a retuning is no last resort."""
        tracker = optimizer.tracker
        plan = self._judge(describe_measures(self._snapshot, tracker, chosen, self._before, retunings, light=light))
        if plan:
            self.plans.append(replace(plan, spare_db=tracker.spare_db(chosen) if plan.clears else None))
        return plan is not None

    def seek(self, problem: Problem, optimizer: Optimizer, most: int, retunings: Measures = ()) -> Unsolved:
        """Judge an optimizer's best few solutions. Returns what the best leaves open."""
        keep = partial(self.keep, optimizer, retunings=retunings, light=True)
        solutions = alternative_solutions(
            optimizer, problem, lambda one: not _may_harm(self._snapshot, one) or keep(one), most
        )
        solutions.sort(key=lambda chosen: (optimizer.left_open(chosen), burden_of(chosen)))
        for place, chosen in enumerate(solutions[:most]):
            if not _may_harm(self._snapshot, chosen) and not (place and optimizer.left_open(chosen)):
                keep(chosen)
        if retunings and not solutions:
            keep(())
        return unsolved_in(optimizer, solutions[0] if solutions else ())

    def seek_last_resort(self, problem: Problem, unsolved: Unsolved) -> None:
        if not self.clearing:
            for retunings, optimizer, chosen in solutions_on_new_channels(problem, unsolved):
                self.keep(optimizer, chosen, retunings)


def verified_plans(
    snapshot: Snapshot, problem: Problem, optimizer: Optimizer | None, judge: Judge, findings: Sequence[Finding]
) -> tuple[Plan, ...]:
    """Return the plans that the judge finds to clear, the best first; or else the one that comes nearest.

    A new frequency is the last resort.
    """
    verified = _Verified(snapshot, judge, findings)
    unsolved: Unsolved = [set(finding.parties) for finding in findings]
    if optimizer:
        optimizer.settle_spare()
        unsolved = verified.seek(problem, optimizer, MAX_PLANS)
    verified.seek_last_resort(problem, unsolved)
    return verified.best


def proposal_plans(
    snapshot: Snapshot, problem: Problem, judge: Judge, conflicts: Sequence[Finding]
) -> tuple[Plan, ...]:
    """As `verified_plans`, but a station that is not yet built may take a new frequency wherever that is lighter.

    Its plans then hold the lightest of all and the lightest that keeps the frequency, and are marked so.
    """
    verified, parties = _Verified(snapshot, judge, conflicts), [set(finding.parties) for finding in conflicts]
    involved = [one for one in snapshot.stations if one.proposed and any(one.name in names for names in parties)]
    free = [one for one in involved if is_free_to_retune(one, snapshot, problem.limits)]
    starts = fresh_starts(problem, parties, retune=False)
    optimizer = problem.optimizer(start=starts[0][1] if starts else ())
    # On a crowded roof the alternatives on one channel are slow to find, and heavier.
    most = MAX_PLANS - 1 if optimizer.has_start else MAX_PLANS
    if optimizer.has_start and free and len(snapshot.stations) > _HUB_STATIONS:
        most = 1
    unsolved: Unsolved | None = None
    if optimizer.settle_spare() or not free:
        unsolved = verified.seek(problem, optimizer, most)
    if free:
        _seek_on_new_channels(verified, problem, parties)
    if not verified.clearing:
        if unsolved is None:
            unsolved = verified.seek(problem, optimizer, most)
        if len(involved) > 1 or not free:
            verified.seek_last_resort(problem, unsolved)
    return _marked(verified.clearing) if free and verified.clearing else verified.best


def _seek_on_new_channels(verified: _Verified, problem: Problem, parties: Unsolved) -> None:
    """Add the plan with a new frequency that is lightest, if it betters those that keep it; with none, up to three."""
    to_beat = min((plan.burden for plan in verified.clearing if not _is_tight(plan)), default=inf)
    if to_beat <= UNBUILT_FREQUENCY:
        return
    tried: list[tuple[float, Measures, Problem, Optimizer]] = []
    for estimate, start in fresh_starts(problem, parties, retune=True):
        lightest = min([to_beat, *(one[0] for one in tried)])
        if estimate > _ESTIMATE_ERROR * lightest or (len(tried) >= MAX_PLANS and lightest < inf):
            break
        retunings = tuple(one for one in start if one.frequency_hz)
        changed = retuned(problem, retunings)
        optimizer = changed.optimizer(start=without(start, *retunings))
        optimizer.settle_spare()
        tried.append((burden_of(retunings) + optimizer.first_burden(), retunings, changed, optimizer))
    had = len(verified.clearing)
    for burden, retunings, changed, optimizer in sorted(tried, key=lambda one: one[0]):
        found = len(verified.clearing) - had
        if found and (had or optimizer.has_start or burden == inf):
            break
        if burden * _POLISH_GAIN >= to_beat and to_beat < inf:
            break
        verified.seek(changed, optimizer, 1, retunings)
        if burden == inf:  # one partial plan is enough
            break


def _marked(clearing: Sequence[Plan]) -> tuple[Plan, ...]:
    """The best few, among them the lightest of all and the lightest that keeps the frequency."""
    lightest = min(clearing, key=lambda plan: (plan.burden, plan.changes_frequency))
    keeping = min((plan for plan in clearing if not plan.changes_frequency), key=lambda plan: plan.burden, default=None)
    needed = sorted(clearing, key=lambda plan: not (plan is lightest or plan is keeping or plan is clearing[0]))
    return tuple(
        replace(plan, lightest_of_all=plan is lightest, lightest_keeping_frequency=plan is keeping)
        for plan in sorted(needed[:MAX_PLANS], key=_rank)
    )


def _is_tight(plan: Plan) -> bool:
    return plan.spare_db is not None and plan.spare_db < SPARE_DB


def _rank(plan: Plan) -> tuple[bool, int, bool, float]:
    return not plan.clears, 0 if plan.clears else plan.after.conflicts, _is_tight(plan), plan.burden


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
