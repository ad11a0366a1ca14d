"""Runs every mechanism's search over a scene."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np

from analysis.rf.mechanisms import SEARCHED
from analysis.rf.mechanisms.base import SingleSource
from analysis.rf.mechanisms.receiver_im import ReceiverIM
from analysis.rf.mechanisms.transmitter_im import TransmitterIM, is_broadcaster
from analysis.rf.paths.scene import Scene
from analysis.rf.results import Mechanism
from analysis.rf.search import receiver_products, single_source, transmitter_products, unrated
from analysis.rf.search.hits import Hits, joined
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


def fill(pool: Pool, *, warnings_too: bool = True) -> None:
    """Run the search that suits the pool's mechanism. `warnings_too` adds what can never be a conflict."""
    match mechanism := pool.mechanism:
        case SingleSource():
            single_source.find(pool, mechanism)
        case TransmitterIM():
            transmitter_products.find(pool, mechanism)
        case ReceiverIM():
            receiver_products.find(pool)
        case _:
            raise NotImplementedError(f"No search finds {mechanism.name}.")
    if warnings_too and mechanism.name in _UNRATED:
        _UNRATED[mechanism.name](pool)


def find_hits(scene: Scene, scope: Scope, progress: Progress, *, warnings_too: bool = True) -> Found:
    """Every mechanism's hits within a scope."""
    found: Found = {}
    if not scope.focus.any():
        return found
    scope = replace(scope, tick=lambda: progress(len(found) / len(SEARCHED)))
    for mechanism in SEARCHED:
        pool = Pool(scene, scope, mechanism)
        fill(pool, warnings_too=warnings_too)
        found[mechanism.name] = pool.hits()
        scope.tick()
    if warnings_too:
        found["transmitter_im"] = joined([found["transmitter_im"], _in_broadcasters(scene, scope, found)])
        found["protected"] = unrated.find_protected(scene, scope)
    return found


def _in_broadcasters(scene: Scene, scope: Scope, found: Found) -> Hits:
    """Each receiver's strongest product made in a broadcaster, as a warning, unless another host has it listed."""
    if not is_broadcaster(scene).any():
        return joined([])
    pool = Pool(scene, replace(scope, keep=1, warnings_only=True), TransmitterIM(in_broadcasters=True))
    fill(pool, warnings_too=False)
    strongest, _ = pool.hits().worst(1, scene.owner)
    # By its level too, since a list that is cut may have dropped it.
    elsewhere_db = TransmitterIM().level_dbm(scene, strongest.cases) - strongest.limit_dbm
    listed = (elsewhere_db > pool.floor_db) | np.isin(strongest.with_victim(), found["transmitter_im"].with_victim())
    return strongest.take(~listed)


def part_of(progress: Progress | None, start: float, stop: float) -> Progress:
    """Report a stage's own 0 to 1 as its part of the whole."""
    if progress is None:
        return lambda _: None
    return lambda done: progress(start + done * (stop - start))
