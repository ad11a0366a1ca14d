"""A study: from a snapshot to its findings, its rule checks and a verdict."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.inputs import AntennaPair, Snapshot
from analysis.rf.paths.arrays import Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import in_study_order
from analysis.rf.results import Cut, Finding, StudyResult, Verdict
from analysis.rf.rules import check_installation, fails_a_must
from analysis.rf.search.pool import Scope
from analysis.rf.search.run import Found, Progress, find_hits, part_of
from analysis.rf.study.changes import as_it_is, compare, harmless_fittings, pairs_that_still_hold, without_regrouping
from analysis.rf.study.doubt import last_straws, on_taken_channel, pairs_to_measure, positions_to_fix, values_to_confirm
from analysis.rf.study.findings import worst_first
from analysis.rf.study.notes import study_notes
from analysis.rf.study.receivers import Exposure
from analysis.rf.study.reuse import reuse_warnings
from analysis.rf.study.validation import check_snapshot
from sites.base.radio import MAX_STATIONS

__all__ = ["ENGINE_VERSION", "MAX_STATIONS", "as_it_is", "find_conflicts", "pairs_that_still_hold", "run_study"]

ENGINE_VERSION = "2.0"  # changes whenever the same snapshot could give other findings
CLOSEST_WITHIN_DB = 30.0


class _Search(NamedTuple):
    exposure: Exposure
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
    search = _search(snapshot, keep, None, part_of(progress, 0.0, 0.4))
    scene = search.exposure.scene
    cautious = _cautious(search.exposure, part_of(progress, 0.4, 0.6))
    in_doubt = _in_doubt(snapshot, search, cautious, part_of(progress, 0.6, 0.7))
    to_measure, settles = pairs_to_measure(snapshot, scene, cautious, in_doubt) if in_doubt.any() else ((), False)
    to_locate = positions_to_fix(search.exposure, part_of(progress, 0.7, 0.7))
    kept, cuts = _cut(scene, search.found, keep)
    findings = worst_first(scene, kept, snapshot, part_of(progress, 0.7, 0.9))
    notes = (*search.notes, *study_notes(snapshot))
    cleared: tuple[Finding, ...] = ()
    if search.before and search.cleared:
        kept, cleared_cuts = _cut(search.before, search.cleared, keep)
        cleared = worst_first(search.before, kept, as_it_is(snapshot), part_of(progress, 0.9, 0.95))
        if cleared_cuts:
            notes += (f"Of what clears, the {keep} worst for each receiver and mechanism are listed.",)

    checks = check_installation(snapshot)
    unlocated = tuple(dict.fromkeys(station.name for station in scene.stations if not station.antenna.located))
    listed = search.exposure.scope.focus | _victims(scene, search.found)
    doubted = unlocated or snapshot.left_out or to_locate or snapshot.to_confirm or in_doubt.any()
    verdict: Verdict = "clear"
    if any(hits.conflict.any() for hits in search.found.values()):
        verdict = "conflicts"
    elif any(hits.size for hits in search.found.values()) or doubted or fails_a_must(checks):
        verdict = "warnings"
    elif snapshot.is_proposal and (tipped := last_straws(snapshot, search.exposure, part_of(progress, 0.95, 0.95))):
        verdict, notes = "warnings", (*notes, *tipped)
    if (other_airports := reuse_warnings(snapshot)) and verdict == "clear":
        verdict = "warnings"
    closest = None if verdict == "conflicts" else _closest(snapshot, search.exposure, part_of(progress, 0.95, 1.0))
    if progress:
        progress(1.0)
    return StudyResult(
        verdict=verdict,
        complete=not unlocated and not snapshot.left_out,
        findings=findings,
        checks=checks,
        cleared=cleared,
        cuts=cuts,
        unlocated=unlocated,
        notes=notes,
        receivers=search.exposure.receivers(cautious, listed),
        in_doubt=scene.names_of(np.flatnonzero(in_doubt)),
        to_measure=to_measure,
        to_locate=to_locate,
        to_confirm=values_to_confirm(snapshot),
        measuring_settles=settles,
        closest=closest,
        left_out_rows=len(snapshot.left_out),
        excused=tuple(name for name in unlocated if name in snapshot.excused),
        on_taken_channel=on_taken_channel(snapshot),
        other_airports=other_airports,
        guessed=tuple(sorted({one.station for one in snapshot.to_confirm if one.is_guess})),
    )


def find_conflicts(snapshot: Snapshot, *, progress: Progress | None = None) -> tuple[Finding, ...]:
    """The conflicts of run_study(snapshot, keep=None), without the cost of its warnings and checks."""
    search = _search(snapshot, None, 0.0, part_of(progress, 0.0, 0.7))
    findings = worst_first(search.exposure.scene, _conflicts(search.found), snapshot, part_of(progress, 0.7, 1.0))
    if progress:
        progress(1.0)
    return findings


def _search(snapshot: Snapshot, keep: int | None, headroom_db: float | None, progress: Progress) -> _Search:
    check_snapshot(snapshot)
    progress(0.0)
    untimed = harmless_fittings(snapshot, progress)

    def search(scene: Scene, focus: list[bool], keep: int | None, progress: Progress) -> tuple[Exposure, Found]:
        in_focus = np.array(focus, dtype=bool)
        scope = Scope(focus=in_focus, keep=keep, headroom_db=headroom_db)
        found = find_hits(scene, scope, part_of(progress, 0.0, 0.5), warnings_too=headroom_db is None)
        timed = in_focus & np.array([name not in untimed for name in scene.names], dtype=bool)
        exposure = Exposure(scene, Scope(focus=timed, tick=lambda: progress(0.5)))
        return exposure, found | {"combined": exposure.combined()}

    if not snapshot.replaced:
        scene = _scene(snapshot, snapshot.pairs)
        whole = not snapshot.is_proposal
        return _Search(*search(scene, [whole or one.proposed for one in scene.stations], keep, progress))

    replaced = {station.name for station in snapshot.replaced}
    pairs, notes = pairs_that_still_hold(snapshot)
    before, after = _scene(as_it_is(snapshot), snapshot.pairs), _scene(snapshot, pairs)
    today, old = search(before, [one.name in replaced for one in before.stations], None, part_of(progress, 0.0, 0.5))
    changed = [one.proposed or one.name in replaced for one in after.stations]
    exposure, new = search(after, changed, None, part_of(progress, 0.5, 1.0))
    difference = without_regrouping(compare(before, old, after, new), today, exposure)
    if count := difference.standing_conflicts:
        notes += (f"Conflicts that the changed stations have today and that stay, no worse: {count:,}.",)
    if count := difference.eased_conflicts:
        notes += (f"Conflicts that clear but remain as warnings: {count:,}.",)
    return _Search(exposure, difference.new_or_worse, before, difference.cleared, notes)


def _cautious(exposure: Exposure, progress: Progress) -> Exposure:
    """The same stations' interferers with cautious isolation."""
    scene = exposure.scene
    if scene.criteria.isolation_model == "cautious":
        return exposure
    criteria = replace(scene.criteria, isolation_model="cautious")
    scope = replace(exposure.scope, tick=lambda: progress(0.0))
    return Exposure(Scene(scene.stations, scene.pairs, criteria), scope, time_only=True)


def _in_doubt(snapshot: Snapshot, search: _Search, cautious: Exposure, progress: Progress) -> Mask:
    """The receivers that have a conflict in this study only with cautious isolation."""
    scene = search.exposure.scene
    in_conflict = scene.of_radios(_victims(scene, _conflicts(search.found)))
    in_doubt = cautious.in_conflict & ~in_conflict
    if cautious is search.exposure:
        return np.zeros_like(in_doubt)
    # A change counts only what is new or worse, and a sample may miss a conflict. Both need the exact search.
    if in_conflict.any() or not ((snapshot.replaced and in_doubt.any()) or (cautious.interferers.weight > 1).any()):
        return in_doubt & ~search.exposure.in_conflict
    exact = _search(replace(snapshot, criteria=cautious.scene.criteria), 1, 0.0, progress)
    return _victims(scene, _conflicts(exact.found))


def _closest(snapshot: Snapshot, exposure: Exposure, progress: Progress) -> Finding | None:
    """What comes nearest to a conflict. There is none to name where a change leaves a conflict standing."""
    scope = Scope(focus=exposure.scope.focus, keep=1, headroom_db=CLOSEST_WITHIN_DB)
    found = find_hits(exposure.scene, scope, progress, warnings_too=False)
    rated = {kind: hits.take(np.flatnonzero(~np.isnan(hits.excess_db))) for kind, hits in found.items()}
    nearest = {kind: hits.take(np.argsort(-hits.score(), kind="stable")[:1]) for kind, hits in rated.items()}
    first = worst_first(exposure.scene, nearest, snapshot, progress)[:1]
    return first[0] if first and first[0].severity != "conflict" else None


def _conflicts(found: Found) -> Found:
    return {kind: hits.take(hits.conflict) for kind, hits in found.items()}


def _victims(scene: Scene, found: Found) -> Mask:
    victims = np.zeros(scene.size, dtype=bool)
    for kind, hits in found.items():
        victims[hits.victim[: 0 if kind == "protected" else None]] = True
    return victims


def _scene(snapshot: Snapshot, pairs: Iterable[AntennaPair]) -> Scene:
    return Scene(in_study_order(snapshot.stations), tuple(pairs), snapshot.criteria)


def _cut(scene: Scene, found: Found, keep: int | None) -> tuple[Found, tuple[Cut, ...]]:
    kept = dict(found)
    cuts: list[Cut] = []
    for kind, hits in found.items():
        if kind != "protected":
            # Each channel of a receiver has its own combined finding.
            kept[kind], victims = hits.worst(keep, np.arange(scene.size) if kind == "combined" else scene.owner)
            cuts += (Cut(scene.stations[victim].name, kind) for victim in victims.tolist())
    return kept, tuple(sorted(set(cuts)))
