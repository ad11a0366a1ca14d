"""A study: from a snapshot to its findings, its rule checks and a verdict."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Antenna, AntennaPair, Snapshot
from analysis.rf.paths.scene import Scene
from analysis.rf.results import Cut, Finding, StudyResult, Verdict
from analysis.rf.rules import check_installation, fails_a_must
from analysis.rf.search.pool import Scope
from analysis.rf.search.run import Found, Progress, find_hits, part_of
from analysis.rf.study.changes import compare
from analysis.rf.study.findings import worst_first
from analysis.rf.study.notes import study_notes
from analysis.rf.study.validation import SAME_SPOT_FT, check_snapshot, same_spot
from sites.base.radio import MAX_STATIONS

__all__ = ["ENGINE_VERSION", "MAX_STATIONS", "as_it_is", "find_conflicts", "pairs_that_still_hold", "run_study"]

ENGINE_VERSION = "1.0"  # changes whenever the same snapshot could give other findings


class _Search(NamedTuple):
    scene: Scene
    found: Found
    before: Scene | None = None
    cleared: Found | None = None
    notes: tuple[str, ...] = ()


def run_study(snapshot: Snapshot, *, keep: int | None = 20, progress: Progress | None = None) -> StudyResult:
    """Study an airport, or the proposal in it.

    `keep` is how many findings stay for each victim and mechanism; None keeps all. `progress` is called between chunks
    with 0 to 1, and may raise to stop the study.
    """
    if keep is not None and keep < 0:
        raise StudyError(f"A study cannot keep {keep} findings.")
    search = _search(snapshot, keep, None, part_of(progress, 0.0, 0.5))
    kept, cuts = _cut(search.scene, search.found, keep)
    findings = worst_first(search.scene, kept, snapshot, part_of(progress, 0.5, 0.9))
    notes = (*search.notes, *study_notes(snapshot))
    cleared: tuple[Finding, ...] = ()
    if search.before and search.cleared:
        kept, cleared_cuts = _cut(search.before, search.cleared, keep)
        cleared = worst_first(search.before, kept, as_it_is(snapshot), part_of(progress, 0.9, 0.95))
        if cleared_cuts:
            notes += (f"Of what clears, the {keep} worst for each receiver and mechanism are listed.",)

    checks = check_installation(snapshot)
    unlocated = tuple(station.name for station in search.scene.stations if not station.antenna.located)
    verdict: Verdict = "clear"
    if any(hits.conflict.any() for hits in search.found.values()):
        verdict = "conflicts"
    elif any(hits.size for hits in search.found.values()) or unlocated or fails_a_must(checks):
        verdict = "warnings"
    if progress:
        progress(1.0)
    return StudyResult(
        verdict=verdict,
        complete=not unlocated,
        findings=findings,
        checks=checks,
        cleared=cleared,
        cuts=cuts,
        unlocated=unlocated,
        notes=notes,
    )


def find_conflicts(snapshot: Snapshot, *, progress: Progress | None = None) -> tuple[Finding, ...]:
    """The conflicts of run_study(snapshot, keep=None), without the cost of its warnings and checks."""
    search = _search(snapshot, None, 0.0, part_of(progress, 0.0, 0.7))
    conflicts = {kind: hits.take(hits.conflict) for kind, hits in search.found.items()}
    findings = worst_first(search.scene, conflicts, snapshot, part_of(progress, 0.7, 1.0))
    if progress:
        progress(1.0)
    return findings


def _search(snapshot: Snapshot, keep: int | None, headroom_db: float | None, progress: Progress) -> _Search:
    check_snapshot(snapshot)
    progress(0.0)

    def search(scene: Scene, focus: list[bool], keep: int | None, progress: Progress) -> Found:
        scope = Scope(focus=np.array(focus, dtype=bool), keep=keep, headroom_db=headroom_db)
        return find_hits(scene, scope, progress, unrated_too=headroom_db is None)

    if not snapshot.replaced:
        scene = _scene(snapshot, snapshot.pairs)
        whole = not snapshot.is_proposal
        return _Search(scene, search(scene, [whole or one.proposed for one in scene.stations], keep, progress))

    replaced = {station.name for station in snapshot.replaced}
    pairs, notes = pairs_that_still_hold(snapshot)
    before, after = _scene(as_it_is(snapshot), snapshot.pairs), _scene(snapshot, pairs)
    old = search(before, [one.name in replaced for one in before.stations], None, part_of(progress, 0.0, 0.5))
    changed = [one.proposed or one.name in replaced for one in after.stations]
    difference = compare(before, old, after, search(after, changed, None, part_of(progress, 0.5, 1.0)))
    if count := difference.standing_conflicts:
        notes += (f"Conflicts that the changed stations have today and that stay, no worse: {count:,}.",)
    if count := difference.eased_conflicts:
        notes += (f"Conflicts that clear but remain as warnings: {count:,}.",)
    return _Search(after, difference.new_or_worse, before, difference.cleared, notes)


def _scene(snapshot: Snapshot, pairs: Iterable[AntennaPair]) -> Scene:
    # Numbered by name, stations settle every tie the same way whatever the order of the rows.
    return Scene(sorted(snapshot.stations, key=lambda station: station.name), tuple(pairs), snapshot.criteria)


def as_it_is(snapshot: Snapshot) -> Snapshot:
    """The airport without the proposal."""
    replaced = {station.name: replace(station, proposed=False) for station in snapshot.replaced}
    others = (station for station in snapshot.stations if not station.proposed and station.name not in replaced)
    return replace(snapshot, stations=(*others, *replaced.values()), replaced=())


def pairs_that_still_hold(snapshot: Snapshot) -> tuple[list[AntennaPair], tuple[str, ...]]:
    """The surveyed and measured pairs as they would be with the proposal, and notes on what it does to them.

    What was found at an antenna's old spot says nothing of its new one, and added gain comes off a measured isolation.
    """
    named = {name for pair in snapshot.pairs for name in (pair.antenna_a, pair.antenna_b)}
    old = {one.antenna.name: one.antenna for one in snapshot.replaced if one.antenna.name in named}
    new = {one.antenna.name: one.antenna for one in snapshot.stations if one.antenna.name in old}
    moved = {name for name, antenna in new.items() if _has_moved(old[name], antenna)}
    notes = [f"Antenna {name} moves, so what was surveyed or measured for it is not used." for name in moved]
    added_db = {name: max(antenna.gain_dbi - old[name].gain_dbi, 0.0) for name, antenna in new.items()}
    pairs = []
    for pair in snapshot.pairs:
        ends = {pair.antenna_a, pair.antenna_b}
        if moved & ends:
            continue
        gaining = {name for name in ends if added_db.get(name)}
        if gaining and pair.isolation_db is not None and len(ends) == 2:
            pair = replace(pair, isolation_db=max(pair.isolation_db - sum(added_db[name] for name in gaining), 0.0))
            notes += (
                f"Antenna {name} gains {added_db[name]:.1f} dB, which comes off its measured isolation."
                for name in gaining
            )
        pairs.append(pair)
    return pairs, tuple(sorted(set(notes)))


def _has_moved(old: Antenna, new: Antenna) -> bool:
    """To state a position or a ground elevation for the first time is no move."""
    if not old.located:
        return False
    if old.ground_elevation_ft is None or new.ground_elevation_ft is None:
        return not same_spot(old, new)
    return not same_spot(old, new) or abs(old.ground_elevation_ft - new.ground_elevation_ft) > SAME_SPOT_FT


def _cut(scene: Scene, found: Found, keep: int | None) -> tuple[Found, tuple[Cut, ...]]:
    kept = dict(found)
    cuts: list[Cut] = []
    for kind, hits in found.items():
        if kind != "protected":
            kept[kind], victims = hits.worst(keep)
            cuts += (Cut(scene.stations[victim].name, kind) for victim in victims.tolist())
    return kept, tuple(sorted(cuts))
