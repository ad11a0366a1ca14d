"""A change or a removal: the airport before it, what it makes new or worse, and what it clears."""

import math
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from analysis.rf.inputs import Antenna, AntennaPair, Snapshot
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.paths.arrays import Ints, Mask, distinct
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import in_study_order
from analysis.rf.results import MECHANISMS
from analysis.rf.search.hits import NO_HITS, Hits
from analysis.rf.search.interferers import find_interferers
from analysis.rf.search.pool import Scope
from analysis.rf.search.run import Found, Kind, Progress
from analysis.rf.study.receivers import Exposure
from analysis.rf.study.validation import SAME_SPOT_FT, same_spot

WORSE_BY_DB = 0.01
_SPOT = attrgetter("east_ft", "north_ft", "height_ft")


class Difference(NamedTuple):
    new_or_worse: Found  # in the scene after
    cleared: Found  # in the scene before: what is gone, and conflicts that are now warnings
    standing_conflicts: int  # there before, and no worse
    eased_conflicts: int  # the cleared conflicts that remain as warnings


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
        if gaining and (pair.isolation_db is not None or pair.isolation_sweep) and len(ends) == 2:
            less_db = sum(added_db[name] for name in gaining)
            pair = replace(
                pair,
                isolation_db=None if pair.isolation_db is None else max(pair.isolation_db - less_db, 0.0),
                isolation_sweep=tuple((hz, max(loss_db - less_db, 0.0)) for hz, loss_db in pair.isolation_sweep),
            )
            notes += (
                f"Antenna {name} gains {added_db[name]:.1f} dB, which comes off its measured isolation."
                for name in gaining
            )
        pairs.append(pair)
    return pairs, tuple(sorted(set(notes)))


def harmless_fittings(snapshot: Snapshot, progress: Progress) -> set[str]:
    """The incumbents that a proposal only equips, to nobody's harm. The time that they disturb today is not its own."""
    old = {station.name: station for station in snapshot.replaced}
    fitted = {one.name: one for one in snapshot.stations if one.name in old and not one.proposed}
    filtered = {
        name
        for name, new in fitted.items()
        if replace(new, filters=new.filters[: len(old[name].filters)]) == replace(old[name], proposed=False)
    }
    if filtered == fitted.keys():
        return filtered
    today = as_it_is(snapshot).stations
    before = Scene(in_study_order(today), snapshot.pairs, snapshot.criteria)
    after = Scene(
        in_study_order(fitted.get(one.name, one) for one in today),
        pairs_that_still_hold(snapshot)[0],
        snapshot.criteria,
    )
    if not (np.array_equal(after.carrier_hz, before.carrier_hz) and np.array_equal(after.listen_hz, before.listen_hz)):
        return filtered
    # Each interferer is set against itself today. Two estimates of a time would differ by their sampling.
    focus = np.array([name in fitted.keys() - filtered for name in after.names], dtype=bool)
    rows = find_interferers(after, Scope(focus=focus, tick=lambda: progress(0.0)))
    for number in distinct(rows.mechanism).tolist():
        mechanism, some = MECHANISM_BY_NAME[MECHANISMS[number]], rows.take(np.flatnonzero(rows.mechanism == number))
        today_db = mechanism.level_dbm(before, some.cases) - mechanism.conflict_level_dbm(before, some.cases)
        if (some.excess_db > today_db + WORSE_BY_DB).any():
            return filtered
    same_use = (after.duty <= before.duty) & (after.transmits == before.transmits) & (after.receives == before.receives)
    return set(fitted) if same_use.all() else filtered


def _has_moved(old: Antenna, new: Antenna) -> bool:
    """To state a position or a ground elevation for the first time, or to fix a rough one, is no move."""
    if not old.located:
        return False
    if old.rough and new.located:
        shift_ft = [abs((a or 0) - (b or 0)) for a, b in zip(*map(_SPOT, (old, new)), strict=True)]
        return (
            math.hypot(*shift_ft[:2]) > old.doubt_ft + SAME_SPOT_FT or shift_ft[2] > old.height_doubt_ft + SAME_SPOT_FT
        )
    if old.ground_elevation_ft is None or new.ground_elevation_ft is None:
        return not same_spot(old, new)
    return not same_spot(old, new) or abs(old.ground_elevation_ft - new.ground_elevation_ft) > SAME_SPOT_FT


def compare(before_scene: Scene, before: Found, after_scene: Scene, after: Found) -> Difference:
    """Both sides must be uncut, since what lies beyond a cut would look new or cleared."""
    names = sorted({station.name for scene in (before_scene, after_scene) for station in scene.stations})
    number_of = {name: number for number, name in enumerate(names)}
    old_numbers, new_numbers = (
        np.array([number_of[station.name] for station in scene.stations], dtype=np.int64)
        for scene in (before_scene, after_scene)
    )
    new_or_worse: Found = {}
    cleared: Found = {}
    standing = eased = 0
    for kind in after | before:
        old, new = before.get(kind, NO_HITS), after.get(kind, NO_HITS)
        keys = [_keys(hits, numbers, kind) for hits, numbers in ((old, old_numbers), (new, new_numbers))]
        was, now = _matches(np.concatenate(keys), np.concatenate([old.frequency_hz, new.frequency_hz]), old.size)
        worse = _is_worse(old.take(was), new.take(now))
        is_eased = old.conflict[was] & ~new.conflict[now] & ~worse
        new_or_worse[kind] = new.take(np.delete(np.arange(new.size), now[~worse]))
        cleared[kind] = old.take(np.delete(np.arange(old.size), was[~is_eased]))
        standing += int(new.conflict[now[~worse]].sum())
        eased += int(is_eased.sum())
    return Difference(new_or_worse, cleared, standing, eased)


def without_regrouping(difference: Difference, before: Exposure, after: Exposure) -> Difference:
    """Leave out the combined conflicts that come or go only because an interferer crosses the limit the other way.

    One that eases to just under the limit joins its receiver's combined conflict, and one that passes it leaves.
    """
    new, gone = (found.get("combined", NO_HITS) for found in (difference.new_or_worse, difference.cleared))
    eased = _in_conflict_alone(before.scene, difference.cleared) & set(_victims(after.scene, new))
    passed = _in_conflict_alone(after.scene, difference.new_or_worse) & set(_victims(before.scene, gone))
    if not eased and not passed:
        return difference
    worse_off = after.worse_off_than(before)
    stays = np.isin(_victims(after.scene, new), list(eased - worse_off))
    grows = np.isin(_victims(before.scene, gone), list(passed & worse_off))
    return difference._replace(
        new_or_worse=difference.new_or_worse | {"combined": new.take(~stays)},
        cleared=difference.cleared | {"combined": gone.take(~grows)},
        standing_conflicts=difference.standing_conflicts + int(stays.sum()),
    )


def _in_conflict_alone(scene: Scene, found: Found) -> set[str]:
    alone = (hits.take(hits.conflict) for kind, hits in found.items() if kind != "combined")
    return {name for hits in alone for name in _victims(scene, hits)}


def _victims(scene: Scene, hits: Hits) -> list[str]:
    return [scene.names[number] for number in hits.victim.tolist()]


def _keys(hits: Hits, numbers: Ints, kind: Kind) -> Ints:
    victim = hits.victim if kind == "protected" else numbers[hits.victim]
    if kind == "combined":  # a receiver has one, whoever leads it
        return victim
    return hits._replace(victim=victim, sources=numbers[hits.sources]).with_victim()


def _matches(keys: Ints, frequency_hz: Ints, old_count: int) -> tuple[Ints, Ints]:
    """The rows of the old and of the new hits that are the same finding. The old come first in the arguments."""
    order = np.lexsort((frequency_hz, keys))
    first, second = order[:-1], order[1:]
    same = (keys[first] == keys[second]) & (frequency_hz[first] == frequency_hz[second])
    same &= (first < old_count) & (second >= old_count)
    return first[same], second[same] - old_count


def _is_worse(old: Hits, new: Hits) -> Mask:
    """A finding with no level, before or after, cannot be shown to be no worse."""
    unknown = np.isnan(old.excess_db) | np.isnan(new.excess_db)
    likelier = new.probability > old.probability * (1 + 1e-9)
    worse: Mask = unknown | (new.conflict & ~old.conflict) | (new.excess_db > old.excess_db + WORSE_BY_DB)
    return worse | (likelier & new.conflict)
