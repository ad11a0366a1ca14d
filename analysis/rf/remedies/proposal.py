"""Up to three plans that clear a proposal's conflicts."""

from dataclasses import replace

from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import wording
from analysis.rf.remedies.alternatives import Problem
from analysis.rf.remedies.applying import apply_measures
from analysis.rf.remedies.checking import make_plan, tally
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.plans import Plan, Remedies
from analysis.rf.remedies.solving import checked_plans, conflicts_today, with_pairs_that_hold
from analysis.rf.remedies.watch import State
from analysis.rf.rules import fails_a_must
from analysis.rf.search.run import Progress
from analysis.rf.study import as_it_is, find_conflicts, run_study


def remedies_for_proposal(snapshot: Snapshot, parts: Parts, limits: Limits, tick: Progress) -> Remedies:
    study = run_study(snapshot, keep=None, progress=tick)
    before = tally(study.findings, with_warnings=True)
    conflicts = study.findings[: before.conflicts]
    changed = {one.name for one in snapshot.replaced} | {one.name for one in snapshot.stations if one.proposed}

    def judge(measures: State) -> Plan | None:
        applied = apply_measures(snapshot, measures)
        if any(changed.isdisjoint(finding.parties) for finding in find_conflicts(applied, progress=tick)):
            return None
        if not snapshot.replaced:
            # Third parties are safe. Comparing all their warnings too would take millions of findings at a hub.
            applied = replace(with_pairs_that_hold(applied), replaced=())
        result = run_study(applied, keep=None, progress=tick)
        after = tally(result.findings, with_warnings=True)
        clears = result.verdict != "conflicts"
        return make_plan(
            snapshot, measures, clears=clears, after=after, remaining=result.findings, checks=result.checks
        )

    plans: tuple[Plan, ...] = ()
    if conflicts:
        focus = frozenset(changed | set(limits.also_movable))
        tolerated = conflicts_today(as_it_is(snapshot), focus, tick)
        held = with_pairs_that_hold(snapshot)
        problem = Problem(snapshot=held, parts=parts, limits=limits, focus=focus, tolerated=tolerated, progress=tick)
        plans = checked_plans(snapshot, problem, problem.search(), judge, conflicts)
        plans = tuple(plan for plan in plans if plan.after.conflicts < before.conflicts)
    summary = wording.proposal_summary(before, plans)
    notes = wording.notes(snapshot, limits, plans, unsolved=plans[0].remaining if plans else conflicts)
    if not plans and fails_a_must(study.checks):
        notes += ("The proposal fails a required installation rule, which its study names.",)
    return Remedies(scope="proposal", summary=summary, before=before, plans=plans, notes=notes)
