"""The few measures that remove the most conflicts from a whole airport."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import wording
from analysis.rf.remedies.applying import apply_measures
from analysis.rf.remedies.checking import make_plan, new_or_worse, tally
from analysis.rf.remedies.describing import described
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.options import Options, work_site
from analysis.rf.remedies.plans import Measure, Plan, Remedies
from analysis.rf.remedies.search import Search, deficit_db
from analysis.rf.remedies.watch import State, Trouble, Watch
from analysis.rf.search.run import Progress
from analysis.rf.study import find_conflicts

_REFUSALS_PER_STEP = 5  # measures that a study may refuse before the list ends
_STATIONS_TRIED = 30  # at each step, those at which the most conflicts can be cured
_TROUBLES_TRIED = 6  # for each, its worst, from which notches take their frequencies


def remedies_for_airport(snapshot: Snapshot, parts: Parts, limits: Limits, tick: Progress) -> Remedies:
    conflicts = after = find_conflicts(snapshot, progress=tick)
    watch = Watch(snapshot, {station.name for station in snapshot.stations}, {}, tick, headroom_db=0.0)
    options = Options(snapshot, parts, limits)
    state: State = ()
    counts = [len(conflicts)]
    if conflicts:
        watch.learn(())
    while after and len(state) < limits.airport_measures:
        for measure in _most_useful_next(watch, options, state)[:_REFUSALS_PER_STEP]:
            trial = find_conflicts(apply_measures(snapshot, (*state, measure)), progress=tick)
            if not new_or_worse(after, trial):
                state, after = (*state, measure), trial
                counts.append(len(after))
                break
        else:
            break
    if (needed := Search(watch, options).pruned(state)) != state:  # some only eased what stays, or were overtaken
        steps = [
            find_conflicts(apply_measures(snapshot, needed[:stop]), progress=tick) for stop in range(len(needed) + 1)
        ]
        if len(steps[-1]) <= len(after) and not new_or_worse(conflicts, steps[-1]):
            state, after, counts = needed, steps[-1], [len(step) for step in steps]

    plans: tuple[Plan, ...] = ()
    if state:
        measures = described(snapshot, watch, state, {finding.key: finding for finding in conflicts})
        measures = tuple(replace(one, clears=counts[place] - counts[place + 1]) for place, one in enumerate(measures))
        plans = (
            make_plan(snapshot, measures, clears=not after, after=tally(after, with_warnings=False), remaining=after),
        )
    before = tally(conflicts, with_warnings=False)
    summary = wording.airport_summary(before, plans)
    return Remedies(
        scope="airport", summary=summary, before=before, plans=plans, notes=wording.notes(snapshot, limits, plans)
    )


def _most_useful_next(watch: Watch, options: Options, state: State) -> list[Measure]:
    """Best first: by the conflicts removed, then by burden; and where none removes any, by the decibels gained."""
    open_db = watch.open_db(state)
    ranked = []
    for measures in _candidates(watch, options, state):
        rows, after_db = watch.try_out(state, measures)
        removed = (np.count_nonzero(open_db[rows]) - np.count_nonzero(after_db, axis=1)).tolist()
        gains_db = (deficit_db(open_db[rows]) - deficit_db(after_db)).tolist()
        for measure, count, gain_db in zip(measures, removed, gains_db, strict=True):
            if count >= 0 and gain_db > 0:
                ranked.append(((-count, measure.burden if count else -gain_db / measure.burden, -gain_db), measure))
    return [measure for _, measure in sorted(ranked, key=lambda pair: pair[0])]


def _candidates(watch: Watch, options: Options, state: State) -> Iterator[list[Measure]]:
    open_db = watch.open_db(state)
    by_site: dict[str, list[Trouble]] = defaultdict(list)
    for trouble in watch.troubles(state, np.argsort(-open_db, kind="stable")[: np.count_nonzero(open_db)].tolist()):
        by_site[work_site(trouble)[0].name].append(trouble)
    tried = 0
    for name, troubles in sorted(by_site.items(), key=lambda item: (-len(item[1]), item[0])):
        worst = [trouble for trouble in troubles if trouble.mechanism != "co_channel"][:_TROUBLES_TRIED] or troubles[:1]
        found = [
            measure for trouble in worst for measure in options.equipment(trouble, state) if measure.station == name
        ]
        if measures := [*dict.fromkeys(found), *options.moves(worst[0], state)]:
            yield measures
            tried += 1
        if tried == _STATIONS_TRIED:
            return
