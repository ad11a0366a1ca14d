"""Runs every mechanism's search over a scene."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from analysis.rf.mechanisms import spurious
from analysis.rf.paths.scene import Scene
from analysis.rf.results import Mechanism
from analysis.rf.search import receiver_products, single_source, transmitter_products, unrated
from analysis.rf.search.hits import Hits
from analysis.rf.search.pool import Pool, Scope

# Products on protected frequencies are kept apart, since their victim is no station and their list is never cut.
Kind = Mechanism | Literal["protected"]
Found = dict[Kind, Hits]
Progress = Callable[[float], None]

# Each search, with the share of the work that is done once it ends.
SEARCHES: tuple[tuple[Mechanism, Callable[[Pool], None], float], ...] = (
    ("transmitter_noise", single_source.find_noise, 0.15),
    ("blocking", single_source.find_blocking, 0.2),
    ("cross_modulation", single_source.find_cross_modulation, 0.21),
    ("co_channel", single_source.find_co_channel, 0.22),
    ("spurious", spurious.find, 0.25),
    ("transmitter_im", transmitter_products.find, 0.55),
    ("receiver_im", receiver_products.find, 1.0),
)
# What joins a mechanism's list with no level.
UNRATED_SEARCHES: dict[Mechanism, Callable[[Pool], None]] = {
    "transmitter_im": unrated.find_unlocated,
    "co_channel": unrated.find_both_sending,
}


def find_hits(scene: Scene, scope: Scope, progress: Progress, *, unrated_too: bool = True) -> Found:
    """`unrated_too` adds the hits that have no level, which are never conflicts."""
    found: Found = {}
    if not scope.focus.any():
        return found
    done = 0.0
    scope = replace(scope, tick=lambda: progress(done))
    for mechanism, search, share in SEARCHES:
        pool = Pool(scene, scope)
        search(pool)
        if unrated_too and mechanism in UNRATED_SEARCHES:
            UNRATED_SEARCHES[mechanism](pool)
        found[mechanism] = pool.hits()
        progress(done := share)
    if unrated_too:
        found["protected"] = unrated.find_protected(scene, scope)
    return found


def part_of(progress: Progress | None, start: float, stop: float) -> Progress:
    """Report a stage's own 0 to 1 as its part of the whole."""
    if progress is None:
        return lambda _: None
    return lambda done: progress(start + done * (stop - start))
