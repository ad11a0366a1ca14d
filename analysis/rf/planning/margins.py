"""How near one station comes to a conflict, for many candidates at once: itself on other channels, or at other spots.

The candidates all stand in one scene, in which no two of them meet, so they share the searches of a study.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME, SEARCHED
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.results import Finding
from analysis.rf.search.hits import Hits, joined
from analysis.rf.search.pool import Pool, Scope
from analysis.rf.search.run import Found, Kind, Progress, fill, mechanism_of, part_of
from analysis.rf.search.unrated import find_protected
from analysis.rf.study import as_it_is, pairs_that_still_hold
from analysis.rf.study.findings import in_given_order
from analysis.rf.study.validation import check_snapshot

HEADROOM_DB = 30.0  # a margin past this is given as this
COVERAGE_NOTE = (
    "The margin is to the nearest conflict, over all seven mechanisms. It leaves out what can only be a warning, such "
    "as most three-signal products, and the installation rules. Only what passes a full study is recommended."
)

_CANDIDATES_AT_ONCE = 300


@dataclass(frozen=True, kw_only=True)
class Margin:
    """How far one candidate is from its nearest conflict."""

    margin_db: float  # to spare before the first conflict; negative is a conflict
    worst: Finding | None  # what sets the margin; None from HEADROOM_DB up
    cautions: int  # findings with no level: such as those of unlocated stations
    caution: Finding | None  # one of them; use of the same channel if there is any

    @property
    def clear(self) -> bool:
        """No conflict, and no stranger on the channel, even one that gets no level."""
        return self.margin_db >= 0 and not (self.caution and self.caution.mechanism == "co_channel")

    @property
    def reason(self) -> str:
        """Say what sets the margin, in a sentence or two."""
        if self.caution and self.margin_db >= 0 and not self.clear:
            return f"{_describe(self.caution)}, which has no level but rules the channel out."
        text = f"At least {HEADROOM_DB:g} dB to spare."
        if self.worst:
            size = f"{abs(self.margin_db):.1f} dB {'to spare' if self.margin_db >= 0 else 'into conflict'}"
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
    others = sorted(airport.stations[:-1], key=lambda station: station.name)
    margins: list[Margin] = []
    for start in range(0, len(candidates), _CANDIDATES_AT_ONCE):
        part = candidates[start : start + _CANDIDATES_AT_ONCE]
        scene = Scene([*others, *part], airport.pairs, airport.criteria, alternatives=len(part))
        margins += _margins(
            scene, len(others), part_of(progress, start / len(candidates), (start + len(part)) / len(candidates))
        )
    return margins


def unlocated_notes(snapshot: Snapshot, station: Station) -> tuple[str, ...]:
    """Return a note on the other stations that have no position, if there are any."""
    count = sum(not one.antenna.located for one in snapshot.stations if one.name != station.name)
    return (f"Stations with no position, which no margin can cover: {count:,}.",) if count else ()


def _margins(scene: Scene, first_candidate: int, progress: Progress) -> Iterator[Margin]:
    pools: dict[Kind, _NearestPool] = {}
    focus = np.arange(scene.size) >= first_candidate
    scope = Scope(
        focus=focus,
        headroom_db=HEADROOM_DB,
        alternatives=True,
        tick=lambda: progress(len(pools) / (len(MECHANISM_BY_NAME) + 1)),
    )
    margin_db = np.full(scene.size, HEADROOM_DB)
    cautions = np.zeros(scene.size, dtype=np.int64)
    for mechanism in SEARCHED:
        pools[mechanism.name] = _NearestPool(scene, scope, mechanism.name, margin_db, cautions)
        fill(pools[mechanism.name])
    pools["protected"] = _NearestPool(scene, scope, "protected", margin_db, cautions)
    pools["protected"].add(find_protected(scene, scope))

    worst = _first_of_each_candidate(scene, {kind: pool.nearest() for kind, pool in pools.items()})
    caution = _first_of_each_candidate(scene, {kind: joined(pool.unrated) for kind, pool in pools.items()})
    for candidate in range(first_candidate, scene.size):
        yield Margin(
            margin_db=margin_db.item(candidate),
            worst=worst.get(candidate),
            cautions=cautions.item(candidate),
            caution=caution.get(candidate),
        )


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
        return super().needed_dbm(probable) + HEADROOM_DB - margin_db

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
    sources = " and ".join(source.station for source in finding.sources)
    return f"{MECHANISM_BY_NAME[finding.mechanism].wording.label} from {sources} on {finding.victim}"
