"""Runs every mechanism's search over a scene."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.mechanisms.base import SingleSource
from analysis.rf.mechanisms.receiver_im import ReceiverIM
from analysis.rf.mechanisms.transmitter_im import TransmitterIM
from analysis.rf.paths.scene import Scene
from analysis.rf.results import Mechanism
from analysis.rf.search import receiver_products, single_source, transmitter_products, unrated
from analysis.rf.search.hits import Hits
from analysis.rf.search.pool import Pool, Scope

# Products on protected frequencies are kept apart, since their victim is no station and their list is never cut.
Kind = Mechanism | Literal["protected"]
Found = dict[Kind, Hits]
Progress = Callable[[float], None]

# What joins a mechanism's list with no level.
_UNRATED: dict[Mechanism, Callable[[Pool], None]] = {
    "transmitter_im": unrated.find_unlocated,
    "co_channel": unrated.find_both_sending,
}


def mechanism_of(kind: Kind) -> Mechanism:
    return "transmitter_im" if kind == "protected" else kind


def fill(pool: Pool, *, unrated_too: bool = True) -> None:
    """Run the search that suits the pool's mechanism. `unrated_too` adds hits with no level, which are no conflicts."""
    match mechanism := pool.mechanism:
        case SingleSource():
            single_source.find(pool, mechanism)
        case TransmitterIM():
            transmitter_products.find(pool, mechanism)
        case ReceiverIM():
            receiver_products.find(pool)
        case _:
            raise NotImplementedError(f"No search finds {mechanism.name}.")
    if unrated_too and mechanism.name in _UNRATED:
        _UNRATED[mechanism.name](pool)


def find_hits(scene: Scene, scope: Scope, progress: Progress, *, unrated_too: bool = True) -> Found:
    """Every mechanism's hits within a scope."""
    found: Found = {}
    if not scope.focus.any():
        return found
    scope = replace(scope, tick=lambda: progress(len(found) / len(MECHANISM_BY_NAME)))
    for mechanism in MECHANISM_BY_NAME.values():
        pool = Pool(scene, scope, mechanism)
        fill(pool, unrated_too=unrated_too)
        found[mechanism.name] = pool.hits()
        scope.tick()
    if unrated_too:
        found["protected"] = unrated.find_protected(scene, scope)
    return found


def part_of(progress: Progress | None, start: float, stop: float) -> Progress:
    """Report a stage's own 0 to 1 as its part of the whole."""
    if progress is None:
        return lambda _: None
    return lambda done: progress(start + done * (stop - start))
