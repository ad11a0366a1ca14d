"""Tries a new station's channel, spot, power and own filters together, before any work on other radios is planned.

On a crowded roof each neighbour that the newcomer troubles needs a filter, and no single measure of the newcomer's
spares many. So whole sets of its own measures are weighed by an estimate of the work that they leave. The optimizer
starts from the best, and a full study has the last word.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from analysis.rf.inputs import Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.paths.arrays import Floats, Ints, sums
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import in_study_order, tunings
from analysis.rf.remedies.optimizer import Problem, burden_of
from analysis.rf.remedies.options import Options
from analysis.rf.remedies.plans import SPARE_DB, Measure, Measures, with_measure
from analysis.rf.remedies.rows import Rows
from analysis.rf.results import MECHANISMS
from analysis.rf.search.interferers import find_interferers
from analysis.rf.search.pool import Scope

_AT_ONCE = 150
_CHANNELS_TRIED = 4  # at many spots
_SPOTS_TRIED = 30
_PLACES_TRIED = 4  # pairs of a channel and a spot, with every power and set of filters
_CROWDED = 3  # with fewer other radios to work on, the optimizer does as well from nothing
_NEAR_DB = 6.0  # an interferer further than this under what is sought adds next to no time
_OWN_WORK, _OWN_WORK_PER_DB = 3.0, 0.8  # for what is left to do on the new station itself
_OUT_OF_REACH, _OUT_OF_REACH_PER_DB = 200.0, 20.0  # for what no set of parts ends


class Start(NamedTuple):
    """Measures on one new station, and an estimate of what a whole plan with them would take."""

    burden: float
    others: int  # the other radios that would need work
    measures: Measures


class Screen:
    """The sets of measures that have been tried on one new station."""

    def __init__(self, problem: Problem, station: Station) -> None:
        self._problem, self._station = problem, station
        self._others = in_study_order(one for one in problem.snapshot.stations if one.name != station.name)
        self._options = options = Options(problem.snapshot, problem.parts, problem.limits)
        shares_antenna = any(one.antenna.name == station.antenna.name for one in self._others)
        self._moves = [] if shares_antenna else options.moves_of(station)
        powers = sorted(options.powers_of(station, ()), key=lambda one: one.burden)
        outfits = ((*power, *kit) for power in dict.fromkeys([(), (*powers[-1:],)]) for kit in options.kits(station))
        self._outfits = [one for one in outfits if not one or options.keeps_coverage(station.name, one)]
        self._tried: dict[Measures, Start] = {}

    def best(self, retunings: Sequence[Measure]) -> list[Start]:
        """The best start on each of the best few channels, the lightest first. No retunings means its own channel."""
        channels: list[Measures] = [(one,) for one in retunings] or [()]
        plain = self._rated(channels)
        if plain[0].others == 0 and plain[0].burden == burden_of(plain[0].measures):
            return plain[:_CHANNELS_TRIED]
        if not retunings and plain[0].others < _CROWDED:
            return plain
        # Which channel is best changes with the filters, so the choice is made with those that suit the best so far.
        outfit = _outfit(self._rated((*_channel(plain[0]), *one) for one in self._outfits)[0])
        self._rated((*channel, *outfit) for channel in channels)
        leaders = [_channel(one) for one in self._leaders(channels)]
        tried = self._rated((*one, *move, *outfit) for one in leaders for move in ((), *self._spread(self._moves)))
        near = self._nearest([one for one in tried[0].measures if one.spot])
        tried = sorted([*tried, *self._rated((*_channel(tried[0]), move, *outfit) for move in near)], key=_burden)
        places = [_place(one) for one in (*tried[:_PLACES_TRIED], *self._leaders(leaders))]
        self._rated((*place, *one) for place in (*places, *leaders[:1]) for one in self._outfits)
        is_crowded = {_channel(one): one.others >= _CROWDED for one in plain}
        return [
            one if is_crowded[_channel(one)] else one._replace(measures=_channel(one)) for one in self._leaders(leaders)
        ]

    def _leaders(self, channels: Sequence[Measures]) -> list[Start]:
        best: dict[Measures, Start] = {}
        for start in sorted(self._tried.values(), key=_burden):
            best.setdefault(_channel(start), start)
        return [start for channel, start in best.items() if channel in channels][:_CHANNELS_TRIED]

    @staticmethod
    def _spread(moves: Sequence[Measure]) -> list[Measures]:
        """Spots from all over, each the farthest from those before it."""
        points = np.array([one.spot for one in moves]).reshape(-1, 3) * (1, 1, 2)  # height parts antennas sooner
        gap_ft, place, some = np.full(len(points), np.inf), 0, []
        for _ in range(min(_SPOTS_TRIED, len(points))):
            some.append(moves[place])
            gap_ft = np.minimum(gap_ft, np.linalg.norm(points - points[place], axis=1))
            place = int(gap_ft.argmax())
        return [(one,) for one in some]

    def _nearest(self, best: Sequence[Measure]) -> list[Measure]:
        if not best:
            return []
        away_ft = np.linalg.norm(np.array([one.spot for one in self._moves]) - np.array(best[0].spot), axis=1)
        return [self._moves[place] for place in np.argsort(away_ft, kind="stable")[: _SPOTS_TRIED // 2].tolist()]

    def _rated(self, choices: Iterable[Measures]) -> list[Start]:
        choices = list(dict.fromkeys(choices))
        new = [one for one in choices if one not in self._tried]
        at_once = max(_AT_ONCE // len(self._station.channels), 1)
        for first in range(0, len(new), at_once):
            some = new[first : first + at_once]
            work, others = self._work_left([self._variant(one, turn) for turn, one in enumerate(some)])
            for turn, one in enumerate(some):
                self._tried[one] = Start(burden_of(one) + work.item(turn), others.item(turn), one)
        return sorted((self._tried[one] for one in choices), key=_burden)

    def _variant(self, measures: Measures, turn: int) -> Station:
        station = reduce(with_measure, measures, self._station)
        if not any(one.spot for one in measures):
            return station
        # Under another name, the antenna is free of what was measured at its old spot.
        return replace(station, antenna=replace(station.antenna, name=f"\0{turn}"))

    def _work_left(self, variants: Sequence[Station]) -> tuple[Floats, Ints]:
        """For each variant, the burden of the work that it leaves, and the number of other radios in that."""
        snapshot, first, count = self._problem.snapshot, len(self._others), len(variants)
        tuned = tunings(variants)
        scene = Scene([*self._others, *tuned], snapshot.pairs, snapshot.criteria, alternatives=len(tuned))
        focus = np.arange(scene.size) >= first
        found = find_interferers(scene, Scope(focus=focus, alternatives=True, tick=lambda: self._problem.progress(0.0)))
        found = found.take(np.flatnonzero(found.excess_db > -SPARE_DB - _NEAR_DB))
        rows = Rows.of(found.mechanism, found.cases)
        allowed = max(snapshot.criteria.conflict_probability, 1e-6)
        held = np.array([MECHANISM_BY_NAME[name].held_to_isolation for name in MECHANISMS])[rows.mechanism]
        time = np.maximum(found.probability * found.weight / allowed, held)  # 1 is too long

        # A cause is all that is made at one station and lands on one receiver. The least may stay, while they fit.
        variant = (rows.parties.max(axis=1) - first) // (len(tuned) // count)
        site = np.where(focus, first, scene.owner)[rows.work_sites()]
        seat = variant * scene.size + rows.parties[:, -1]
        causes, cause = np.unique(seat * scene.size + site, return_inverse=True)
        cause_time = sums(cause, time * _disturbs(found.excess_db), len(causes))
        order = np.lexsort((cause_time, causes // scene.size))
        so_far, starts = cause_time[order].cumsum(), np.diff(causes[order] // scene.size, prepend=-1) != 0
        must_fall = np.zeros(len(causes), dtype=bool)
        must_fall[order] = so_far - np.maximum.accumulate((so_far - cause_time[order]) * starts) >= 1
        kept = np.flatnonzero(must_fall[cause])
        if not len(kept):
            return np.zeros(count), np.zeros(count, dtype=np.int64)

        jobs, job = np.unique((variant * scene.size + site)[kept], return_inverse=True)
        job_variant, job_site = np.divmod(jobs, scene.size)
        lack_db = _most(job, found.excess_db[kept] + SPARE_DB, len(jobs))
        burden = _OWN_WORK + _OWN_WORK_PER_DB * lack_db
        theirs = np.flatnonzero(site[kept] < first)
        if len(theirs):
            some = kept[theirs]
            on_others = self._on_others(scene, rows.take(some), time[some], cause[some], job[theirs], len(jobs))
            burden = np.where(job_site < first, on_others, burden)
        return sums(job_variant, burden, count), np.bincount(job_variant[job_site < first], minlength=count)

    def _on_others(self, scene: Scene, rows: Rows, time: Floats, cause: Ints, job: Ints, jobs: int) -> Floats:
        """The burden of each job on another radio: that of the lightest set of parts that would do it."""
        site, cause = rows.work_sites(), np.unique(cause, return_inverse=True)[1]
        numbers, parties = np.unique(rows.parties, return_inverse=True)
        parties, sites = parties.reshape(rows.parties.shape), np.unique(site).tolist()
        stations = [scene.stations[number] for number in numbers.tolist()]
        ladders = [self._options.ladder(scene.stations[number]) for number in sites]
        burden, left_db, place = np.full(jobs, np.inf), np.zeros(jobs), np.searchsorted(sites, site)
        todo = np.arange(len(site))
        for rung in range(max(map(len, ladders))):
            kits = [ladder[min(rung, len(ladder) - 1)] for ladder in ladders]
            in_use, within = np.unique(place[todo], return_inverse=True)
            fitted = [reduce(with_measure, kits[turn], scene.stations[sites[turn]]) for turn in in_use.tolist()]
            # The fitted stations stand beside the plain ones, and each row names its own site's only.
            at_site = rows.parties[todo] == site[todo, None]
            used, named = np.unique(
                np.where(at_site, len(stations) + within[:, None], parties[todo]), return_inverse=True
            )
            everyone = [*stations, *fitted]
            trial = Scene([everyone[number] for number in used.tolist()], scene.pairs, scene.criteria)
            routes_db = rows.take(todo)._replace(parties=named.reshape(at_site.shape)).excess_db(trial)
            # A product's other hosts are jobs of their own, which the optimizer will find.
            hosted = (rows.mechanism[todo] == MECHANISMS.index("transmitter_im"))[:, None]
            excess_db = np.where(hosted & ~at_site[:, :-1], -np.inf, routes_db).max(axis=1)
            stays = sums(cause[todo], time[todo] * _disturbs(excess_db), int(cause.max()) + 1)[cause[todo]] >= 0.8
            undone = np.bincount(job[todo][stays], minlength=jobs) > 0
            done = todo[~undone[job[todo]]]
            burden[job[done]] = np.array([burden_of(kit) for kit in kits])[place[done]]
            left_db = _most(job[todo][stays], excess_db[stays], jobs)
            if not len(todo := todo[undone[job[todo]]]):
                break
        return np.where(np.isinf(burden), _OUT_OF_REACH + _OUT_OF_REACH_PER_DB * left_db, burden)


def _disturbs(excess_db: Floats) -> Floats:
    """1 where an interferer lacks the room to spare that is sought, and falling fast under that."""
    part: Floats = 10 ** (0.8 * np.minimum(excess_db + SPARE_DB, 0.0))
    return part


def _most(group: Ints, values: Floats, size: int) -> Floats:
    most = np.zeros(size)
    np.maximum.at(most, group, values)
    return most


def _burden(start: Start) -> float:
    return start.burden


def _channel(start: Start) -> Measures:
    return tuple(one for one in start.measures if one.frequency_hz)


def _place(start: Start) -> Measures:
    return tuple(one for one in start.measures if one.frequency_hz or one.spot)


def _outfit(start: Start) -> Measures:
    return start.measures[len(_place(start)) :]
