"""What a change or a removal makes new or worse, and what it clears."""

from typing import NamedTuple

import numpy as np

from analysis.rf.paths.arrays import Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.search.hits import NO_HITS, Hits
from analysis.rf.search.run import Found, Kind

WORSE_BY_DB = 0.01


class Difference(NamedTuple):
    new_or_worse: Found  # in the scene after
    cleared: Found  # in the scene before: what is gone, and conflicts that are now warnings
    standing_conflicts: int  # there before, and no worse
    eased_conflicts: int  # the cleared conflicts that remain as warnings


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
