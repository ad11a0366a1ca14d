"""Tracks the interferers that matter to a search, and how far each has yet to fall under any set of measures.

An interferer is *open* while it is a conflict alone, or short of the room to spare that is sought; or while its
receiver is disturbed too long and it is among those to blame. Trying a measure on these is far cheaper than a study. A
measure may also raise one that is not tracked yet: `discover` looks for those with the engine's own search, and a full
study has the last word on every plan.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import NamedTuple

import numpy as np

from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.mechanisms.base import Cases, is_probable
from analysis.rf.mechanisms.disturbance import Disturbance, Interferers
from analysis.rf.paths.arrays import Floats, Ints, Mask, sums
from analysis.rf.paths.scene import Scene
from analysis.rf.remedies.plans import MOST_SPARE_DB, SPARE_DB, Measure, Measures, with_measures
from analysis.rf.remedies.rows import Levels, OpenFinding, Rows
from analysis.rf.results import MECHANISMS, Mechanism, Source
from analysis.rf.search.hits import MAX_SIGNALS
from analysis.rf.search.interferers import find_interferers
from analysis.rf.search.pool import Scope
from analysis.rf.search.run import Progress, find_hits

FindingKey = tuple[str, str, tuple[Source, ...], int]  # as Finding.key
Identity = tuple[FindingKey, int, tuple[int, ...]]

LEAST_SPARE_DB = 0.1  # so that rounding, in a table or in coordinates, cannot bring a conflict back
_NO_WORSE_DB = 0.005
_NEAR_DB = 6.0  # a measure that can raise a level is tried on the rows that are this near to opening
_NEGLIGIBLE_DB = -15.0
_MOST_BLAMED = 10  # rows at one receiver at a time
_NUDGE_DB = 2.0  # asked of the heaviest rows, where only their sum is too much


class RatedFinding(NamedTuple):
    """An interferer, as the engine's search returns it."""

    key: FindingKey
    mechanism: Mechanism
    sources: tuple[Source, ...]
    detail: int
    probability: float
    excess_db: float
    conflict: bool
    weight: float  # how many like it it stands for, where they were sampled
    turns: tuple[int, ...] = ()  # which tuning its victim is, then each source. Empty if all are the first

    @property
    def identity(self) -> Identity:
        return self.key, self.detail, self.turns


@dataclass(frozen=True, kw_only=True)
class Aim:
    """What a search has to reach, besides making no conflict."""

    owed: frozenset[str] = frozenset()  # receivers that must end with room to spare in their disturbed time
    today: Mapping[FindingKey, RatedFinding] = field(default_factory=dict)  # its conflicts may stay, if no worse
    standing: frozenset[str] = frozenset()  # receivers that may stay disturbed, if nothing at them rises


def rated_findings(
    scene: Scene, focus: Collection[str], headroom_db: float | None, progress: Progress
) -> Iterator[RatedFinding]:
    """The findings with a level in which a station in focus takes part. `headroom_db` is as in a Scope."""
    scope = Scope(focus=named(scene, focus), headroom_db=headroom_db)
    found = find_hits(scene, scope, progress, warnings_too=False)
    for number, mechanism in enumerate(MECHANISMS):
        if mechanism in found:
            hits = found[mechanism].take(~np.isnan(found[mechanism].excess_db))
            figures = hits.excess_db, hits.probability, hits.conflict, np.ones(hits.size)
            yield from _rated(scene, Interferers(hits.cases, np.full(hits.size, number), *figures))


def interferers_in(scene: Scene, focus: Collection[str], progress: Progress) -> list[RatedFinding]:
    """All that bears on disturbed time, and the conflicts and near ones that a sample of it may miss."""
    counted = list(_rated(scene, find_interferers(scene, Scope(focus=named(scene, focus), tick=lambda: progress(0.0)))))
    known = {one.identity for one in counted}
    near = rated_findings(scene, focus, _NEAR_DB, progress)
    return counted + [one for one in near if one.identity not in known]


def named(scene: Scene, names: Collection[str]) -> Mask:
    return np.array([name in names for name in scene.names], dtype=bool)


def _rated(scene: Scene, rows: Interferers) -> Iterator[RatedFinding]:
    cases, names, turn = rows.cases, scene.names, (np.arange(scene.size) - scene.owner).tolist()
    detail = cases.detail * (rows.mechanism == MECHANISMS.index("spurious"))
    columns = (rows.mechanism, *cases[:4], detail, rows.probability, rows.excess_db, rows.conflict, rows.weight)
    for number, victim, numbers, mix, frequency_hz, *rest in zip(*(one.tolist() for one in columns), strict=True):
        sources = tuple([Source(names[source], size) for source, size in zip(numbers, mix, strict=True) if size])
        key = MECHANISMS[number], names[victim], tuple(sorted(sources)), frequency_hz
        turns = tuple(turn[party] for party in (victim, *numbers[: len(sources)])) if scene.has_tunings else ()
        yield RatedFinding(key, key[0], sources, *rest)._replace(turns=turns if any(turns) else ())


class Tracker:
    """Holds interferers as rows, and the excess that each may have under some measures: its *cap*."""

    def __init__(self, snapshot: Snapshot, focus: Collection[str], aim: Aim, progress: Progress) -> None:
        self.snapshot = snapshot
        self.levels = Levels(snapshot, progress)
        self._focus, self._aim, self._progress = focus, aim, progress
        scene = self.levels.scene(())
        self._names, self._duty, self._listen_hz = scene.names, scene.duty, scene.listen_hz
        self._owner = scene.owner
        self._number = dict(zip(scene.names, scene.owner.tolist(), strict=True))
        self._standing = named(scene, aim.standing)
        self._owed = named(scene, aim.owed) & ~self._standing
        self._spare_db = np.full(scene.size, SPARE_DB)  # sought at each receiver
        self.keys: list[FindingKey] = []
        self._place: dict[Identity, int] = {}
        nothing = np.zeros((0, MAX_SIGNALS + 1), dtype=np.int64)
        self._rows = Rows(nothing[:, 0], nothing, nothing[:, :-1], nothing[:, 0], nothing[:, 0])
        self._probability, self._weight = np.zeros(0), np.zeros(0)
        self._given_db = np.zeros(0)  # a cap that the aim sets, or NaN
        self._first_db = np.zeros(0)  # the excess with no measure
        self._alone = np.zeros(0, dtype=bool)  # can be a conflict alone
        self._sets = nothing[:, 0]
        self._excess: dict[Measures, Floats] = {(): np.zeros((0, MAX_SIGNALS))}
        self._caps: dict[Measures, Floats] = {}
        self.version = 0  # changes with the rows or the spare sought

    def discover(self, chosen: Measures) -> bool:
        """Track whatever bears on a receiver under these measures. Returns whether that leaves more open."""
        was_open = np.count_nonzero(self.open_db(chosen))
        new = []
        for one in interferers_in(self.levels.scene(chosen), self._focus, self._progress):
            if (row := self._place.get(one.identity)) is None:
                new.append(one._replace(weight=1.0) if chosen else one)  # the first sample stands for it already
            elif one.weight < self._weight[row]:
                self._weight[row] = one.weight
                self._forget()
        self.add(new)
        return bool(np.count_nonzero(self.open_db(chosen)) > was_open)

    def add(self, new: Sequence[RatedFinding], goal_db: float | None = None) -> None:
        """Track more. `goal_db` is an excess to bring them under, or 0 to end them whatever the aim lets stay."""
        if not new:
            return
        rows = Rows(*map(np.array, zip(*map(self._row, new), strict=True)))
        first_db = self.levels.under(rows, ())
        probability = np.array([one.probability for one in new])
        held = np.array([MECHANISM_BY_NAME[name].held_to_isolation for name in MECHANISMS])[rows.mechanism]
        if goal_db is None:
            given_db = [self._given(one) for one in new]
        else:
            given_db = [goal_db - LEAST_SPARE_DB if goal_db else np.nan] * len(new)
        self._place.update({one.identity: row for row, one in enumerate(new, start=len(self.keys))})
        self.keys += [one.key for one in new]
        self._rows = Rows(*map(np.concatenate, zip(self._rows, rows, strict=True)))
        self._probability = np.append(self._probability, probability)
        self._weight = np.append(self._weight, [one.weight for one in new])
        self._given_db = np.append(self._given_db, given_db)
        self._first_db = np.append(self._first_db, first_db.max(axis=1))
        self._alone = np.append(self._alone, held | is_probable(probability, self.snapshot.criteria))
        self._sets = self._rows.sets(self._duty)
        self._excess = {(): np.concatenate([self._excess[()], first_db])}
        self._forget()

    def seek_spare(self, spare_db: float, receivers: Collection[str] | None = None) -> None:
        """Set the room to spare that is sought at some receivers, or at all."""
        self._spare_db[[receivers is None or name in receivers for name in self._names]] = spare_db
        self._forget()

    def open_db(self, chosen: Measures) -> Floats:
        """For each row, the decibels that it still lacks, summed over its routes. Zero is closed."""
        return _summed(self._excess_db(chosen) - self._caps_db(chosen)[:, None])

    def open_findings(self, chosen: Measures, rows: Iterable[int]) -> Iterator[OpenFinding]:
        """Yield the interferers in some rows, as they stand under the chosen measures."""
        stations, excess_db = with_measures(self.levels.stations, chosen), self._excess_db(chosen)
        return (self._rows.finding(row, int(excess_db[row].argmax()), stations) for row in rows)

    def try_each(self, chosen: Measures, trials: Sequence[Measure]) -> tuple[Ints, Floats]:
        """Add each trial in turn to the chosen measures. Returns the rows touched, and open_db as [trial, row].

        The caps stay those of the chosen measures, so a trial that closes every row may yet leave a sum too high.
        """
        caps_db = self._caps_db(chosen)
        near_db = 0.0 if all(trial.filter for trial in trials) else _NEAR_DB  # a filter raises nothing
        matters = self._excess_db(chosen).max(axis=1) > caps_db - near_db
        places = np.flatnonzero(matters & self.levels.touched(self._rows, trials))
        return places, _summed(self.levels.under_each(self._rows.take(places), chosen, trials) - caps_db[places, None])

    def conflicts(self, chosen: Measures) -> set[FindingKey]:
        """The keys of the conflicts under some measures, but for those that stand today and are no worse."""
        excess_db = self._excess_db(chosen).max(axis=1)
        over = self._alone & (excess_db > 0)
        keys = {self.keys[row] for row in np.flatnonzero(over & ~(excess_db <= self._given_db)).tolist()}
        together = self._too_often(self._disturbance(excess_db, ~over), 0.0) & ~self._standing
        victim = self._rows.parties[:, -1]
        together[victim[self._standing[victim] & (excess_db > self._given_db)]] = True
        victims = np.flatnonzero(together).tolist()
        return keys | {("combined", self._names[victim], (), self._listen_hz.item(victim)) for victim in victims}

    def combined_key(self, row: int) -> FindingKey:
        """The key of the combined finding to which a row would add."""
        victim = self._rows.parties.item(row, -1)
        return "combined", self._names[victim], (), self._listen_hz.item(victim)

    def spare_db(self, chosen: Measures) -> float | None:
        """How far every level could rise before a conflict that these measures end came back. None if they end none."""
        excess_db = self._excess_db(chosen).max(axis=1)
        ended = self._alone & (self._first_db > 0) & (excess_db <= 0)
        ended &= np.isnan(self._given_db)
        disturbance = self._disturbance(excess_db, self._counted(excess_db))
        relieved = self._owed & ~self._too_often(disturbance, 0.0)
        if not ended.any() and not relieved.any():
            return None
        low, high = 0, int(10 * min(-excess_db[ended].max(initial=-MOST_SPARE_DB), MOST_SPARE_DB) + 1e-6)
        while low < high:  # in tenths of a decibel
            middle = (low + high + 1) // 2
            fails = (self._too_often(disturbance, -middle / 10) & relieved).any()
            low, high = (low, middle - 1) if fails else (middle, high)
        return low / 10

    def _given(self, one: RatedFinding) -> float:
        today = self._aim.today.get(one.key)
        if today and one.probability > today.probability * (1 + 1e-9):
            today = None
        if today and today.conflict:
            return today.excess_db + _NO_WORSE_DB
        if one.key[1] not in self._aim.standing:
            return np.nan
        return max(today.excess_db + _NO_WORSE_DB, _NEGLIGIBLE_DB) if today else _NEGLIGIBLE_DB

    def _forget(self) -> None:
        self._caps.clear()
        self.version += 1

    def _excess_db(self, chosen: Measures) -> Floats:
        """[row, route]. Only the rows that differ from those of like measures are worked out again."""
        if chosen not in self._excess:
            ours = Counter(chosen)
            recent = {known: Counter(known) for known in [*self._excess][-4:]}
            touched = {
                known: self.levels.touched(self._rows, [*(ours - theirs), *(theirs - ours)])
                for known, theirs in recent.items()
            }
            known = min(touched, key=lambda known: np.count_nonzero(touched[known]))
            places = np.flatnonzero(touched[known])
            self._excess[chosen] = self._excess[known].copy()
            self._excess[chosen][places] = self.levels.under(self._rows.take(places), chosen)
        return self._excess[chosen]

    def _caps_db(self, chosen: Measures) -> Floats:
        if chosen not in self._caps:
            excess_db, victim = self._excess_db(chosen).max(axis=1), self._rows.parties[:, -1]
            # What is no conflict to begin with need only come no nearer to one than is sought.
            sought_db = -self._spare_db[victim]
            caps_db = np.where(self._first_db > 0, sought_db, np.maximum(self._first_db + 1e-9, sought_db))
            caps_db = np.where(np.isnan(self._given_db), np.where(self._alone, caps_db, np.inf), self._given_db)
            counted, limit_db = self._counted(excess_db), np.where(self._owed, -self._spare_db, 0.0)
            too_often = self._too_often(self._disturbance(excess_db, counted), limit_db)
            for number in np.flatnonzero(too_often).tolist():
                rows = np.flatnonzero(counted & (victim == number))
                caps_db[rows] = np.minimum(caps_db[rows], self._blame(rows, excess_db[rows], limit_db.item(number)))
            self._caps[chosen] = caps_db
        return self._caps[chosen]

    def _blame(self, rows: Ints, excess_db: Floats, limit_db: float) -> Floats:
        """Caps for the rows of a receiver that is disturbed too long.

        Its strongest rare sets, which are the hardest to end, may stay for as long as the criterion allows. The rest
        must come under the limit.
        """
        _, first, group = np.unique(self._sets[rows], return_index=True, return_inverse=True)
        load = 10 ** ((np.minimum(excess_db, 200.0) - limit_db) / 10)
        set_load, time = sums(group, load, len(first)), (self._probability * self._weight)[rows]
        allowed = self.snapshot.criteria.conflict_probability
        rare = np.flatnonzero((set_load > 1) & (time[first] < allowed))
        rare = rare[np.argsort(-set_load[rare], kind="stable")]
        stays = np.isin(group, rare[time[first][rare].cumsum() < 0.9 * allowed])
        sharers = np.maximum(sums(group, (load > 0.25).astype(np.float64), len(first)), 1.0)
        caps_db = limit_db - 10 * np.log10(sharers[group])
        blamed = ~stays & (set_load[group] > 1) & (excess_db > caps_db)
        share = time * np.minimum(load, 1.0) * ~stays
        if not blamed.any():
            caps_db, blamed = excess_db - _NUDGE_DB, share >= 0.2 * share.max()
        heaviest = np.lexsort((-excess_db, -share, ~blamed))
        blamed[heaviest[_MOST_BLAMED:]] = False
        return np.where(blamed, caps_db, np.inf)

    def _counted(self, excess_db: Floats) -> Mask:
        """The rows whose sum is held to the criterion: not a standing receiver's, nor conflicts that may stay."""
        stays = self._alone & (self._given_db > 0) & (excess_db > 0)
        counted: Mask = ~stays & ~self._standing[self._rows.parties[:, -1]] & (excess_db > -40)
        return counted

    def _disturbance(self, excess_db: Floats, counted: Mask) -> tuple[Disturbance, Ints]:
        """With the numbers of the stations in it, which are as few as can be since its tables are square."""
        rows = np.flatnonzero(counted)
        numbers, parties = np.unique(np.append(self._rows.parties[rows], 0), return_inverse=True)
        parties = parties[:-1].reshape(-1, MAX_SIGNALS + 1)
        cases: Cases = self._rows.take(rows)._replace(parties=parties).cases
        figures = excess_db[rows], self._probability[rows], self._alone[rows], self._weight[rows]
        _, first, radio = np.unique(self._owner[numbers], return_index=True, return_inverse=True)
        interferers = Interferers(cases, self._rows.mechanism[rows], *figures)
        return Disturbance.of(interferers, self._duty[numbers], first[radio]), numbers

    def _too_often(self, among: tuple[Disturbance, Ints], limit_db: Floats | float) -> Mask:
        disturbance, numbers = among
        too_often = np.zeros(len(self._names), dtype=bool)
        probability = disturbance.probability(10 ** (np.broadcast_to(limit_db, too_often.shape)[numbers] / 10))
        too_often[numbers] = is_probable(probability, self.snapshot.criteria) & (probability > 0)
        return too_often

    def _row(self, one: RatedFinding) -> tuple[int, list[int], list[int], int, int]:
        names, unused = (one.key[1], *(source.station for source in one.sources)), MAX_SIGNALS - len(one.sources)
        victim, *sources = (
            self._number[name] + turn for name, turn in zip(names, one.turns or repeat(0), strict=False)
        )
        parties = sources + [victim] * (unused + 1)
        coefficients = [source.coefficient for source in one.sources] + [0] * unused
        return MECHANISMS.index(one.mechanism), parties, coefficients, one.key[3], one.detail


def _summed(lacking_db: Floats) -> Floats:
    total_db: Floats = np.maximum(lacking_db, 0.0).sum(axis=-1)
    return total_db
