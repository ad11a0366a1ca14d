"""How near one station comes to a conflict, for many candidates at once: itself on other channels, or at other spots.

The candidates all stand in one scene, in which no two of them meet, so they share the searches of a study.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, compress, pairwise

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME, SEARCHED
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import in_study_order, tunings
from analysis.rf.planning.times import Times
from analysis.rf.results import Finding
from analysis.rf.search.hits import Hits, joined
from analysis.rf.search.pool import Pool, Scope
from analysis.rf.search.run import Found, Kind, Progress, fill, mechanism_of, part_of
from analysis.rf.search.unrated import find_protected
from analysis.rf.study import as_it_is, find_conflicts, pairs_that_still_hold
from analysis.rf.study.findings import in_given_order
from analysis.rf.study.receivers import SECONDS_PER_HOUR
from analysis.rf.study.validation import check_snapshot

HEADROOM_DB = 30.0  # a margin past this is given as this
WANTED_DB = 3.0  # to spare, in what is recommended
COVERAGE_NOTE = (
    "The margin is to the nearest conflict, whether of one signal or of several together. It leaves out what can only "
    "be a warning, and the installation rules. Only what passes a full study is recommended."
)

_CANDIDATES_AT_ONCE = 300


@dataclass(frozen=True, kw_only=True)
class Margin:
    """How far one candidate is from its nearest conflict, and how long it would disturb and be disturbed."""

    margin_db: float  # to spare before the first conflict; negative is a conflict
    worst: Finding | None  # what sets the margin; None from HEADROOM_DB up
    cautions: int  # findings with no level: such as those of unlocated stations
    caution: Finding | None  # one of them; use of the same channel if there is any
    caused_s_per_hour: float = 0.0  # added up over the other receivers
    suffered_s_per_hour: float = 0.0
    in_doubt: bool = False  # it is clear, but not with cautious isolation
    left_out: bool = False  # a row that an import left out is on its channel

    @property
    def excess_db(self) -> float:
        """The margin on a study's scale: over 0 is a conflict."""
        return 0.0 - self.margin_db

    @property
    def clear(self) -> bool:
        """No conflict, and no stranger on the channel, even one that gets no level."""
        shared = self.left_out or (self.caution and self.caution.mechanism == "co_channel")
        return self.margin_db >= 0 and not shared

    @property
    def standing(self) -> tuple[bool, bool, bool, float]:
        """Lower is better. Clear with dB to spare and no doubt comes first, and what is not clear goes by its time.

        A stranger's channel comes last however short the time, since no filter parts a channel from itself.
        """
        if self.clear:
            return False, self.margin_db < WANTED_DB, self.in_doubt, 0.0
        taken = self.left_out or any(one and one.mechanism == "co_channel" for one in (self.worst, self.caution))
        return True, taken, False, round(self.caused_s_per_hour + self.suffered_s_per_hour, 1)

    @property
    def reason(self) -> str:
        """Say what sets the margin, in a sentence or two."""
        if self.left_out:
            taken = "A row of the coordinator's list that is not yet on file is on this channel, which rules it out."
            return taken if self.margin_db >= 0 else f"{taken} {replace(self, left_out=False).reason}"
        if self.caution and self.margin_db >= 0 and not self.clear:
            return f"{_describe(self.caution)}, which has no level but rules the channel out."
        text = f"At least {HEADROOM_DB:g} dB to spare."
        if self.worst:
            size = f"{abs(self.margin_db):.1f} dB to spare"
            if self.margin_db < 0:
                size = f"{max(self.excess_db, 0.1):.1f} dB over"
            text = f"{_describe(self.worst)}: {size}."
        return f"{text} {_describe(self.caution)} has no level." if self.caution else text


def as_sole_proposal(snapshot: Snapshot, station: Station) -> Snapshot:
    """Return the airport with this station as its only proposal, in place of any that has its name."""
    others = (replace(one, proposed=False) if one.proposed else one for one in snapshot.stations)
    stations = (*(one for one in others if one.name != station.name), replace(station, proposed=True))
    today = as_it_is(snapshot).stations if snapshot.pairs else ()
    pairs, _ = pairs_that_still_hold(replace(snapshot, stations=stations, replaced=today))
    return replace(snapshot, stations=stations, replaced=(), pairs=tuple(pairs))


def worst_margins(snapshot: Snapshot, candidates: Sequence[Station], progress: Progress) -> list[Margin]:
    """Work out each candidate's margin. Candidates share one name, and differ only in channel or position."""
    airport = as_sole_proposal(snapshot, candidates[0])
    check_snapshot(airport)
    if not candidates[0].antenna.located:
        raise StudyError(f"Station {candidates[0].name} needs a position and a height first.")
    margins: list[Margin] = []
    left_out = set(snapshot.left_out)
    for part, scene, scope in _scenes(airport, candidates, progress):
        found, unsure = _margins(scene, scope)
        for candidate, own in zip(part, _places(part), strict=True):
            margin = _on_worst_channel(found[own])
            if any(row.takes(candidate) for row in left_out):
                margin = replace(margin, left_out=True)
            conflicts = (
                find_conflicts(as_sole_proposal(airport, candidate)) if any(unsure[own]) and margin.clear else ()
            )
            worst = conflicts[0] if conflicts else None
            margins.append(replace(margin, margin_db=-(worst.excess_db or 0.0), worst=worst) if worst else margin)
    return margins


def margins_with_doubt(snapshot: Snapshot, candidates: Sequence[Station], progress: Progress) -> list[Margin]:
    """Work out each candidate's margin, and try those that are clear with cautious isolation too."""
    margins = worst_margins(snapshot, candidates, part_of(progress, 0.0, 0.7))
    if snapshot.criteria.isolation_model == "cautious":
        return margins
    cautious = replace(snapshot, criteria=replace(snapshot.criteria, isolation_model="cautious"))
    airport = as_sole_proposal(cautious, candidates[0])
    left = {number for number, margin in enumerate(margins) if margin.clear}
    # Single conflicts are far cheaper to find than the time, and settle most.
    for step, has_conflict in enumerate((_has_single_conflict, _is_disturbed_too_long)):
        numbers = sorted(left)
        stage = part_of(progress, 0.7 + 0.15 * step, 0.85 + 0.15 * step)
        scenes = _scenes(airport, [candidates[number] for number in numbers], stage)
        lots = ((part, has_conflict(scene, scope)[scope.focus]) for part, scene, scope in scenes)
        conflicts = [bool(found[own].any()) for part, found in lots for own in _places(part)]
        for number in compress(numbers, conflicts):
            margins[number] = replace(margins[number], in_doubt=True)
            left.remove(number)
    return margins


def unlocated_notes(snapshot: Snapshot, station: Station) -> tuple[str, ...]:
    """Return notes on what no margin can cover: stations with no position, rows left out, figures to confirm."""
    count = sum(not one.antenna.located for one in snapshot.stations if one.name != station.name)
    counts = {"Stations with no position": count, "Rows left out of an import": len(snapshot.left_out)}
    counts["Unusual figures that are not confirmed"] = len(snapshot.to_confirm)
    return tuple(f"{what}, which no margin can cover: {number:,}." for what, number in counts.items() if number)


def _scenes(
    airport: Snapshot, candidates: Sequence[Station], progress: Progress
) -> Iterator[tuple[Sequence[Station], Scene, Scope]]:
    """Some candidates at a time, each lot in the place of the airport's last station."""
    others = in_study_order(airport.stations[:-1])
    at_once = max(_CANDIDATES_AT_ONCE // (1 + len(airport.stations[-1].other_channels)), 1)
    for start in range(0, len(candidates), at_once):
        tuned = tunings(part := candidates[start : start + at_once])
        scene = Scene([*others, *tuned], airport.pairs, airport.criteria, alternatives=len(tuned))
        focus = np.arange(scene.size) >= len(others)
        yield part, scene, Scope(focus=focus, alternatives=True, tick=partial(progress, start / len(candidates)))


def _places(candidates: Sequence[Station]) -> list[slice]:
    """Where each candidate's tunings stand among those of all."""
    return [slice(*ends) for ends in pairwise(accumulate((len(one.channels) for one in candidates), initial=0))]


def _on_worst_channel(margins: Sequence[Margin]) -> Margin:
    """A candidate's margin, from those of its tunings."""
    if len(margins) == 1:
        return margins[0]
    cautions = [one.caution for one in margins if one.caution]
    return replace(
        min(margins, key=lambda one: one.margin_db),
        cautions=sum(one.cautions for one in margins),
        caution=min(cautions, key=lambda one: one.mechanism != "co_channel", default=None),
        caused_s_per_hour=max(one.caused_s_per_hour for one in margins),
        suffered_s_per_hour=max(one.suffered_s_per_hour for one in margins),
    )


def _single_margins(scene: Scene, scope: Scope, headroom_db: float) -> tuple[dict[Kind, "_NearestPool"], Floats, Ints]:
    """The pools of the nearest single findings, with each station's margin and its count of cautions."""
    scope = replace(scope, headroom_db=headroom_db)
    margin_db = np.full(scene.size, headroom_db)
    cautions = np.zeros(scene.size, dtype=np.int64)
    pools: dict[Kind, _NearestPool] = {}
    for mechanism in SEARCHED:
        pools[mechanism.name] = _NearestPool(scene, scope, mechanism.name, margin_db, cautions)
        fill(pools[mechanism.name], warnings_too=headroom_db > 0)
    return pools, margin_db, cautions


def _has_single_conflict(scene: Scene, scope: Scope) -> Mask:
    return _single_margins(scene, scope, 0.0)[1] < 0


def _is_disturbed_too_long(scene: Scene, scope: Scope) -> Mask:
    return Times(scene, scope).in_conflict


def _margins(scene: Scene, scope: Scope) -> tuple[list[Margin], list[bool]]:
    """Each candidate's margin, and whether only a study of it can tell that it is clear."""
    pools, margin_db, cautions = _single_margins(scene, scope, HEADROOM_DB)
    pools["protected"] = _NearestPool(scene, scope, "protected", margin_db, cautions)
    pools["protected"].add(find_protected(scene, replace(scope, headroom_db=HEADROOM_DB)))
    nearest: Found = {kind: pool.nearest() for kind, pool in pools.items()}

    times = Times(scene, scope)
    combined = times.combined(margin_db)
    margin_db[_candidate(combined, "combined")] = 0.0 - combined.excess_db
    worst = _first_of_each_candidate(scene, {"combined": combined, **nearest})
    caution = _first_of_each_candidate(scene, {kind: joined(pool.unrated) for kind, pool in pools.items()})
    caused_s, suffered_s = SECONDS_PER_HOUR * times.caused, SECONDS_PER_HOUR * times.suffered
    margins = [
        Margin(
            margin_db=margin_db.item(candidate),
            worst=worst.get(candidate),
            cautions=cautions.item(candidate),
            caution=caution.get(candidate),
            caused_s_per_hour=caused_s.item(candidate),
            suffered_s_per_hour=suffered_s.item(candidate),
        )
        for candidate in np.flatnonzero(scope.focus).tolist()
    ]
    return margins, times.unsure[scope.focus].tolist()


class _NearestPool(Pool):
    """Keeps only what lowers a candidate's margin. All mechanisms share the arrays, so each prunes the next."""

    def __init__(self, scene: Scene, scope: Scope, kind: Kind, margin_db: Floats, cautions: Ints) -> None:
        super().__init__(scene, scope, MECHANISM_BY_NAME[mechanism_of(kind)])
        self._kind = kind
        self._margin_db = margin_db
        self._cautions = cautions
        self._rated: list[Hits] = []
        self.unrated: list[Hits] = []

    def needed_dbm(self, probable: bool) -> Floats:
        focus = self.scope.focus
        margin_db = np.where(focus, self._margin_db, self._margin_db[focus].max())
        return super().needed_dbm(probable) - self.floor_db - margin_db

    def add(self, hits: Hits, counts: Mask | bool = True) -> None:
        hits = hits.take(counts & (self.in_focus(hits) == 1)) if self._kind != "protected" else hits
        candidate = _candidate(hits, self._kind)
        margin_db = -hits.excess_db
        if len(unrated := np.flatnonzero(np.isnan(margin_db))):
            np.add.at(self._cautions, candidate[unrated], 1)
            self.unrated.append(hits.take(unrated[np.unique(candidate[unrated], return_index=True)[1]]))
        lower = np.flatnonzero(margin_db < self._margin_db[candidate])
        np.minimum.at(self._margin_db, candidate[lower], margin_db[lower])
        self._rated.append(hits.take(lower[margin_db[lower] == self._margin_db[candidate[lower]]]))

    def nearest(self) -> Hits:
        hits = joined(self._rated)
        return hits.take(-hits.excess_db == self._margin_db[_candidate(hits, self._kind)])


def _candidate(hits: Hits, kind: Kind) -> Ints:
    """The candidates stand last in the scene, so it is the party with the highest number."""
    highest: Ints = hits.sources.max(axis=1)
    return highest if kind == "protected" else np.maximum(highest, hits.victim)


def _first_of_each_candidate(scene: Scene, found: Found) -> dict[int, Finding]:
    first: Found = {}
    candidates: list[int] = []
    for kind, hits in found.items():
        numbers, rows = np.unique(_candidate(hits, kind), return_index=True)
        new = ~np.isin(numbers, candidates)
        first[kind] = hits.take(rows[new])
        candidates += numbers[new].tolist()
    return dict(zip(candidates, in_given_order(scene, first, None, lambda _: None), strict=True))


def _describe(finding: Finding) -> str:
    names = [source.station for source in finding.sources]
    sources = " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
    if finding.mechanism == "combined":
        return f"Several signals together on {finding.victim}, above all from {sources}"
    return f"{MECHANISM_BY_NAME[finding.mechanism].wording.label} from {sources} on {finding.victim}"
