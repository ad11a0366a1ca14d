"""The few measures that remove the most conflicts from a whole airport."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies.descriptions import airport_summary, describe_measures, plan_notes
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.optimizer import Optimizer, deficit_db
from analysis.rf.remedies.options import Options
from analysis.rf.remedies.plans import Measure, Measures, Plan, Remedies, apply_measures
from analysis.rf.remedies.tracker import OpenFinding, Tracker
from analysis.rf.remedies.verification import make_plan, new_or_worse, tally
from analysis.rf.search.run import Progress
from analysis.rf.study import find_conflicts

_REFUSALS_PER_STEP = 5  # measures that a study may refuse before the list ends
_STATIONS_TRIED = 30  # at each step, those at which the most conflicts can be cured
_FINDINGS_TRIED = 6  # for each, its worst, from which notches take their frequencies


def remedies_for_airport(snapshot: Snapshot, parts: Parts, limits: Limits, progress: Progress) -> Remedies:
    """Add the most useful measure, one at a time, up to the limit. None may make a conflict new or worse."""
    conflicts = after = find_conflicts(snapshot, progress=progress)
    tracker = Tracker(snapshot, {station.name for station in snapshot.stations}, {}, progress, headroom_db=0.0)
    options = Options(snapshot, parts, limits)
    chosen: Measures = ()
    counts = [len(conflicts)]
    if conflicts:
        tracker.discover(())
    while after and len(chosen) < limits.airport_measures:
        for measure in _most_useful_next(tracker, options, chosen)[:_REFUSALS_PER_STEP]:
            trial = find_conflicts(apply_measures(snapshot, (*chosen, measure)), progress=progress)
            if not new_or_worse(after, trial):
                chosen, after = (*chosen, measure), trial
                counts.append(len(after))
                break
        else:
            break
    needed = Optimizer(tracker, options).pruned(chosen)
    if needed != chosen:  # some only eased what stays, or were overtaken
        stages = (apply_measures(snapshot, needed[:stop]) for stop in range(len(needed) + 1))
        steps = [find_conflicts(stage, progress=progress) for stage in stages]
        if len(steps[-1]) <= len(after) and not new_or_worse(conflicts, steps[-1]):
            chosen, after, counts = needed, steps[-1], [len(step) for step in steps]

    plans: tuple[Plan, ...] = ()
    if chosen:
        measures = describe_measures(snapshot, tracker, chosen, {finding.key: finding for finding in conflicts})
        measures = tuple(replace(one, clears=counts[place] - counts[place + 1]) for place, one in enumerate(measures))
        plans = (make_plan(snapshot, measures, clears=not after, after=tally(after), remaining=after),)
    before = tally(conflicts)
    summary, notes = airport_summary(before, plans), plan_notes(snapshot, limits, plans)
    return Remedies(scope="airport", summary=summary, before=before, plans=plans, notes=notes)


def _most_useful_next(tracker: Tracker, options: Options, chosen: Measures) -> list[Measure]:
    """Best first: by the conflicts removed, then by burden; and where none removes any, by the decibels gained."""
    open_db = tracker.open_db(chosen)
    ranked = []
    for measures in _measures_by_station(tracker, options, chosen):
        rows, after_db = tracker.try_each(chosen, measures)
        removed = (np.count_nonzero(open_db[rows]) - np.count_nonzero(after_db, axis=1)).tolist()
        gains_db = (deficit_db(open_db[rows]) - deficit_db(after_db)).tolist()
        for measure, count, gain_db in zip(measures, removed, gains_db, strict=True):
            if count >= 0 and gain_db > 0:
                ranked.append(((-count, measure.burden if count else -gain_db / measure.burden, -gain_db), measure))
    return [measure for _, measure in sorted(ranked, key=lambda pair: pair[0])]


def _measures_by_station(tracker: Tracker, options: Options, chosen: Measures) -> Iterator[list[Measure]]:
    open_db = tracker.open_db(chosen)
    by_site: dict[str, list[OpenFinding]] = defaultdict(list)
    worst_first = np.argsort(-open_db, kind="stable")[: np.count_nonzero(open_db)].tolist()
    for finding in tracker.open_findings(chosen, worst_first):
        by_site[finding.work_site.station.name].append(finding)
    tried = 0
    for name, findings in sorted(by_site.items(), key=lambda item: (-len(item[1]), item[0])):
        worst = [one for one in findings if one.work_site.signals][:_FINDINGS_TRIED] or findings[:1]
        found = [measure for one in worst for measure in options.equipment(one, chosen) if measure.station == name]
        if measures := [*dict.fromkeys(found), *options.moves(worst[0], chosen)]:
            yield measures
            tried += 1
        if tried == _STATIONS_TRIED:
            return
