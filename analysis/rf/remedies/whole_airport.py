"""The few measures that remove the most disturbed time from a whole airport."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms.base import is_probable
from analysis.rf.mechanisms.disturbance import Disturbance, Interferers
from analysis.rf.paths.arrays import Floats, Ints, Mask, sums
from analysis.rf.remedies.descriptions import accepted_notes, airport_summary, described, plan_notes, same_channel_notes
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.optimizer import without
from analysis.rf.remedies.options import Options
from analysis.rf.remedies.plans import SPARE_DB, Measure, Measures, Plan, Remedies, apply_measures, priced
from analysis.rf.remedies.rows import Levels, OpenFinding, Rows
from analysis.rf.remedies.tracker import Aim, Tracker
from analysis.rf.remedies.verification import harm_of, make_plan, new_or_worse, tally
from analysis.rf.results import MECHANISMS, Finding
from analysis.rf.search.hits import MAX_SIGNALS
from analysis.rf.search.pool import Scope
from analysis.rf.search.run import Progress
from analysis.rf.study import find_conflicts, run_study
from analysis.rf.study.receivers import SECONDS_PER_HOUR, Exposure

_STATIONS_TRIED = 16  # at each step, those at which the most time can be cured
_FINDINGS_TRIED = 6  # for each, its heaviest, from which notches take their frequencies
_ROWS_COUNTED = 150_000  # at once, over the measures that promise most, whose time is counted in full
_TURNS_COUNTED = 3  # before the list ends
_AS_GOOD = 0.95  # of the most time that a measure removes; among those, the lightest is taken
_LEAST_GAIN = 1e-6
_SPARE_LOAD = 10 ** (-SPARE_DB / 10)


class _Accepted:
    """Tells the interferers that call for work from those of accepted conflicts."""

    def __init__(self, names: Sequence[str], accepted: Sequence[Finding], open_ones: Sequence[Finding]) -> None:
        self._number = {name: number for number, name in enumerate(names)}
        self._by_name = np.array([self._number[name] for name in names], dtype=np.int64)  # one for all of its tunings
        self._accepted, self._open = self._codes_of(accepted), self._codes_of(open_ones)
        self._together = np.isin(names, [one.victim for one in accepted if one.mechanism == "combined"])

    def left_out(self, found: Interferers) -> Interferers:
        """Without an accepted conflict's own row, or the rows that add up to an accepted combined one."""
        if not len(self._accepted) and not self._together.any():
            return found
        victim, sources, coefficients = found.cases[:3]
        codes = self._codes(found.mechanism, self._by_name[victim], self._by_name[sources], coefficients)
        accepted = np.isin(codes, self._accepted) | self._together[found.cases.victim]
        return found.take(np.flatnonzero(~accepted | np.isin(codes, self._open)))

    def _codes_of(self, findings: Sequence[Finding]) -> Ints:
        single = [one for one in findings if one.mechanism != "combined"]
        sources = np.zeros((2, len(single), MAX_SIGNALS), dtype=np.int64)
        for row, one in enumerate(single):
            for place, source in enumerate(one.sources):
                sources[:, row, place] = self._number[source.station], source.coefficient
        mechanisms = np.array([MECHANISMS.index(one.mechanism) for one in single], dtype=np.int64)
        return self._codes(mechanisms, np.array([self._number[one.victim] for one in single], dtype=np.int64), *sources)

    @staticmethod
    def _codes(mechanism: Ints, victim: Ints, sources: Ints, coefficients: Ints) -> Ints:
        """A hash of each row's key, whatever the order of its sources."""
        terms = np.sort(np.where(coefficients != 0, sources * 64 + coefficients + 32, 0), axis=1)
        codes: Ints = np.zeros(len(victim), dtype=np.int64)
        for column in (mechanism, victim, *terms.T):
            codes = codes * 1_000_003 + column
        return codes


class _Stage:
    """The airport under some measures. Only `seconds` and `conflicts` count what is accepted."""

    def __init__(
        self, snapshot: Snapshot, levels: Levels, chosen: Measures, accepted: _Accepted, progress: Progress
    ) -> None:
        self.chosen, self.levels, self.scene = chosen, levels, levels.scene(chosen)
        self._applied, self._progress = apply_measures(snapshot, chosen), progress
        scope = Scope(focus=np.ones(self.scene.size, dtype=bool), tick=lambda: progress(0.0))
        self._exposure = Exposure(self.scene, scope)
        self.interferers = accepted.left_out(self._exposure.interferers)
        disturbance = Disturbance.of(self.interferers, self.scene.duty, self.scene.owner)
        self.probability = disturbance.probability()
        self.with_spare = disturbance.probability(_SPARE_LOAD)  # were every level higher by the spare that is sought

    @cached_property
    def conflicts(self) -> tuple[Finding, ...]:
        return find_conflicts(self._applied, progress=self._progress)

    @property
    def seconds(self) -> dict[str, float]:
        return self.scene.highest_by_name(SECONDS_PER_HOUR * self._exposure.probability)

    def troubled(self, owed: Mask) -> Mask:
        """Those of some receivers that have a conflict, or too little to spare."""
        troubled = is_probable(self.with_spare, self.scene.criteria) & (self.with_spare > 0)
        troubled[self.interferers.cases.victim[self.interferers.conflict]] = True
        return troubled & owed

    def trouble(self, owed: Mask) -> float:
        """What the search lowers. A measure that barely ends an interferer gets half the credit."""
        return float(((self.probability + self.with_spare) * self.troubled(owed)).sum())

    def harms(self, before: "_Stage") -> bool:
        if all(measure.filter for measure in self.chosen[len(before.chosen) :]):  # a filter raises nothing
            return False
        return bool(new_or_worse(before.conflicts, self.conflicts, before.seconds, self.seconds))


def remedies_for_airport(
    snapshot: Snapshot, parts: Parts, limits: Limits, progress: Progress, is_accepted: Callable[[Finding], bool]
) -> Remedies:
    """Add the most useful measure, one at a time, up to the limit. None may make a conflict new or worse."""
    conflicts = find_conflicts(snapshot, progress=progress)  # it also refuses a snapshot that cannot be studied
    levels, options = Levels(snapshot, progress), Options(snapshot, parts, limits)
    open_ones = [one for one in conflicts if not is_accepted(one)]
    accepted = _Accepted([one.name for one in levels.stations], [*filter(is_accepted, conflicts)], open_ones)

    def stage(chosen: Measures) -> _Stage:
        return _Stage(snapshot, levels, chosen, accepted, progress)

    first = stage(())
    first.conflicts = conflicts
    owed = np.isin(first.scene.names, [finding.victim for finding in open_ones])
    stages = [first]
    causes: dict[Measure, OpenFinding] = {}
    while (last := stages[-1]).troubled(owed).any() and len(last.chosen) < limits.airport_measures:
        promising = _most_promising(last, options, last.troubled(owed))
        causes |= {measure: cause for measure, cause in promising.items() if measure not in last.chosen}
        count = max(_ROWS_COUNTED // max(len(last.interferers.weight), 1), 2)
        for start in range(0, min(len(promising), _TURNS_COUNTED * count), count):
            trials = [stage((*last.chosen, one)) for one in list(promising)[start : start + count]]
            gains = [last.trouble(owed) - trial.trouble(owed) for trial in trials]
            order = _best_first([trial.chosen[-1] for trial in trials], gains)
            if taken := next((trials[turn] for turn in order if not trials[turn].harms(last)), None):
                stages.append(taken)
                break
        else:
            break

    needed = stages[-1]
    for measure in needed.chosen[:-1]:  # a later one may have overtaken it
        rest = stage(without(needed.chosen, measure))
        if rest.trouble(owed) < needed.trouble(owed) + _LEAST_GAIN and not rest.harms(first):
            needed = rest
    if needed is not stages[-1]:
        stages = [first, *(stage(needed.chosen[:stop]) for stop in range(1, len(needed.chosen))), needed]

    plans: tuple[Plan, ...] = ()
    if needed.chosen:
        steps = zip(needed.chosen, stages, stages[1:], strict=False)
        measures = tuple(_described(snapshot, one, causes[one], before, after) for one, before, after in steps)
        plan = make_plan(snapshot, measures, needed.conflicts, needed.seconds, clears=not needed.conflicts)
        plans = (_with_what_it_leaves(snapshot, plan, first.conflicts, progress) if plan.clears else plan,)
    plans = priced(plans, parts)
    before, harm = tally(first.conflicts), harm_of(first.conflicts, first.seconds)
    count = len(conflicts) - len(open_ones)
    left = [one for one in needed.conflicts if not is_accepted(one)]
    summary = airport_summary(before, harm, plans, count)
    notes = (*accepted_notes(before, count), *same_channel_notes(left), *plan_notes(snapshot, limits, plans))
    return Remedies(scope="airport", summary=summary, before=before, harm=harm, plans=plans, notes=notes)


def _with_what_it_leaves(snapshot: Snapshot, plan: Plan, conflicts: Sequence[Finding], progress: Progress) -> Plan:
    """A plan that clears an airport, with its room to spare and the doubt that remains."""
    aim = Aim(owed=frozenset(finding.victim for finding in conflicts))
    tracker = Tracker(snapshot, {station.name for station in snapshot.stations}, aim, progress)
    tracker.discover(())
    tracker.discover(plan.measures)
    study = run_study(apply_measures(snapshot, plan.measures), keep=0, progress=progress)
    return replace(plan, spare_db=tracker.spare_db(plan.measures), in_doubt=study.in_doubt)


def _described(snapshot: Snapshot, measure: Measure, cause: OpenFinding, before: _Stage, after: _Stage) -> Measure:
    left_db = {finding.key: finding.excess_db or 0.0 for finding in after.conflicts}
    ended = [one for one in before.conflicts if one.key not in left_db]
    eased = [one for one in before.conflicts if left_db.get(one.key, 0.0) < (one.excess_db or 0.0) - 0.1]
    return replace(
        described(snapshot, measure, before.chosen, [cause], ended or eased),
        clears=max(len(before.conflicts) - len(after.conflicts), 0),
        saves_s_per_hour=round(max(sum(before.seconds.values()) - sum(after.seconds.values()), 0.0), 1),
    )


def _best_first(measures: Sequence[Measure], gains: Sequence[float]) -> list[int]:
    """The places of those that gain anything: the lightest of the best, then the rest by gain."""
    enough = _AS_GOOD * max(gains, default=0.0)
    useful = (turn for turn, gain in enumerate(gains) if gain > _LEAST_GAIN)
    return sorted(useful, key=lambda turn: (-min(gains[turn], enough), measures[turn].burden, -gains[turn]))


def _most_promising(stage: _Stage, options: Options, troubled: Mask) -> dict[Measure, OpenFinding]:
    """Each station's best measure by a quick estimate, best first, with the interferer that calls for it.

    The estimate takes sets of sources as independent, and scales each receiver's sum to its true time.
    """
    found, size = stage.interferers, stage.scene.size
    found = found.take(np.flatnonzero(troubled[found.cases.victim] & (found.excess_db > -20)))
    rows = Rows.of(found.mechanism, found.cases)
    _, first, group = np.unique(rows.sets(stage.scene.duty), return_index=True, return_inverse=True)
    load = _load(found.excess_db)
    set_load, victim = sums(group, load, len(first)), found.cases.victim[first]
    rate = -np.log1p(-np.minimum(found.probability[first], 0.999)) * found.weight[first]
    # A set adds next to no time while one of its sources disturbs alone.
    sets_of = rows.take(first)
    keyed = (sets_of.coefficients != 0) & (stage.scene.duty[sets_of.parties[:, :-1]] < 1)
    places, lone = victim[:, None] * size + sets_of.parties[:, :-1], keyed.sum(axis=1) == 1
    shadowed = np.isin(places, places[keyed & (lone & (set_load > 1))[:, None]]) & keyed
    rate[shadowed.any(axis=1) & ~lone] *= 0.05
    total = sums(victim, rate * _disturbs(set_load), size)
    scale = -np.log1p(-np.minimum(stage.with_spare, 0.999)) / np.maximum(total, 1e-30)
    share = (rate * _disturbs(set_load) * (scale * np.exp(-scale * total))[victim])[group] * load / set_load[group]

    best: list[tuple[Measure, float, OpenFinding]] = []
    for causes in _measures_by_station(stage, options, rows, share):
        trials = list(causes)
        places = np.flatnonzero(stage.levels.touched(rows, trials))
        after = _load(stage.levels.under_each(rows.take(places), stage.chosen, trials).max(axis=2))
        sets, within = np.unique(group[places], return_inverse=True)
        gains = []
        for trial_load in after:
            # All the rows of a set have the same parties, but for sources that are always on.
            rest = np.maximum(set_load[sets] - sums(within, load[places], len(sets)), 0.0)
            change = _disturbs(rest + sums(within, trial_load, len(sets))) - _disturbs(set_load[sets])
            new_total = total + sums(victim[sets], rate[sets] * change, size)
            gains.append(float((np.exp(-scale * new_total) - np.exp(-scale * total)).sum()))
        best += [(trials[turn], gains[turn], causes[trials[turn]]) for turn in _best_first(trials, gains)[:1]]
    order = _best_first([measure for measure, _, _ in best], [gain for _, gain, _ in best])
    return {best[turn][0]: best[turn][2] for turn in order}


def _load(excess_db: Floats) -> Floats:
    load: Floats = 10 ** (np.clip(excess_db, -100.0, 100.0) / 10) / _SPARE_LOAD
    return load


def _disturbs(load: Floats) -> Floats:
    """Nearly 1 over the limit, yet rising still, so that a measure which only eases is worth something."""
    part: Floats = np.minimum(load, 1.0) ** 2 * (1 + 0.01 * np.log10(np.maximum(load, 1.0)))
    return part


def _measures_by_station(
    stage: _Stage, options: Options, rows: Rows, share: Floats
) -> Iterator[dict[Measure, OpenFinding]]:
    """The measures for each of the stations at which most is made, each with an interferer that calls for it."""
    route, site = rows.routes(), rows.work_sites()
    made, tried = sums(site, share, stage.scene.size), 0
    for number in np.argsort(-made, kind="stable")[: np.count_nonzero(made)].tolist():
        own = np.flatnonzero(site == number)
        heaviest = own[np.argsort(-share[own], kind="stable")[:_FINDINGS_TRIED]].tolist()
        findings = [rows.finding(row, route.item(row), stage.scene.stations) for row in heaviest]
        causes = dict.fromkeys(options.moves(findings[0], stage.chosen), findings[0])
        for finding in findings:
            at_site = finding.work_site.station.name
            causes = {
                one: finding for one in options.equipment(finding, stage.chosen) if one.station == at_site
            } | causes
        if causes:
            yield causes
            tried += 1
        if tried == _STATIONS_TRIED:
            return
