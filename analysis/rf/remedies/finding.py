"""The ways to end one finding."""

from collections.abc import Collection
from dataclasses import replace

from analysis.rf.equipment import Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot
from analysis.rf.paths.scene import Scene
from analysis.rf.remedies import wording
from analysis.rf.remedies.alternatives import Problem
from analysis.rf.remedies.applying import apply_measures
from analysis.rf.remedies.checking import make_plan, new_or_worse, tally
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.plans import Plan, Remedies
from analysis.rf.remedies.solving import checked_plans, conflicts_today, with_pairs_that_hold
from analysis.rf.remedies.watch import Key, State, conflict_from_db, sightings
from analysis.rf.results import Finding
from analysis.rf.search.run import Progress
from analysis.rf.study import find_conflicts, run_study


def ways_to_end(snapshot: Snapshot, finding: Finding, parts: Parts, limits: Limits, tick: Progress) -> Remedies:
    conflicts = find_conflicts(snapshot, progress=tick)
    among = set(finding.parties)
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

    held = with_pairs_that_hold(snapshot)
    focus = frozenset(among | set(limits.also_movable) | {one.name for one in snapshot.stations if one.proposed})
    problem = Problem(
        snapshot=held,
        parts=parts,
        limits=limits,
        focus=focus,
        tolerated=conflicts_today(held, focus, tick),
        progress=tick,
    )
    scene = Scene([one for one in held.stations if one.name in among], held.pairs, held.criteria)
    goal = next((one for one in sightings(scene, among, None, tick) if one.key == finding.key), None)
    search = problem.search(goal, _goal_db(finding, snapshot)) if goal else None
    plans = checked_plans(snapshot, problem, search, judge, [finding])
    plans = tuple(plan for plan in plans if plan.clears)
    return Remedies(
        scope="finding",
        summary=wording.finding_summary(finding, plans),
        before=tally(conflicts, with_warnings=False),
        plans=plans,
        notes=wording.notes(snapshot, limits, plans),
    )


def _in_study_of_parties(snapshot: Snapshot, names: Collection[str], key: Key) -> Finding | None:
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
