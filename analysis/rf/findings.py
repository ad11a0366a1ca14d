"""Turns the hits that a study keeps into findings, worst first."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import fields
from itertools import repeat
from typing import Any

import numpy as np

from analysis.rf.arrays import Ints
from analysis.rf.budget_terms import chained, each, new_tuple
from analysis.rf.budgets import Budgets
from analysis.rf.hits import Hits, joined
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import Found, Kind, Progress
from analysis.rf.responsibility import NOBODY, Responsibility
from analysis.rf.results import Finding, Mechanism, Source
from analysis.rf.scene import Scene
from analysis.rf.spurious import Spur
from analysis.rf.unrated import BOTH_SEND, protected_frequencies_hz

_BATCH = 10_000
_PROTECTED_NOTE = "This product falls on a protected frequency, so it is reported whatever its level."
_BOTH_SEND_NOTE = "Both send on this channel, so aircraft would hear both. No receiver here gives it a level."


def protected_name(frequency_hz: int) -> str:
    return f"{frequency_hz / 1e6:.3f} MHz (protected)"


def worst_first(scene: Scene, found: Found, snapshot: Snapshot, progress: Progress) -> tuple[Finding, ...]:
    hits = joined(list(found.values()))
    if not hits.size:
        return ()
    findings = in_given_order(scene, found, snapshot, progress)
    kinds = np.repeat(np.arange(len(found)), [part.size for part in found.values()])
    order = np.lexsort((hits.frequency_hz, hits.with_victim(), kinds, -hits.score()))
    return tuple(map(findings.__getitem__, order.tolist()))


def in_given_order(scene: Scene, found: Found, snapshot: Snapshot | None, progress: Progress) -> list[Finding]:
    """The snapshot is for the installation rules, which have a say in who is responsible."""
    total = sum(hits.size for hits in found.values())
    if not total:
        return []
    responsibility = Responsibility(scene, snapshot, np.vstack([_parties(*item) for item in found.items()]))
    findings: list[Finding] = []
    for kind, hits in found.items():
        for start in range(0, hits.size, _BATCH):
            batch = hits.take(np.arange(start, min(start + _BATCH, hits.size)))
            findings += _make(scene, kind, batch, responsibility)
            progress(len(findings) / total)
    return findings


def _parties(kind: Kind, hits: Hits) -> Ints:
    """The sources, then the victim. A protected frequency is no station."""
    victim = np.full(hits.size, NOBODY) if kind == "protected" else hits.victim
    return np.column_stack([np.where(hits.coefficients != 0, hits.sources, NOBODY), victim])


def _make(scene: Scene, kind: Kind, hits: Hits, responsibility: Responsibility) -> list[Finding]:
    mechanism: Mechanism = "transmitter_im" if kind == "protected" else kind
    names, used = scene.names, hits.coefficients != 0
    victims = list(map(protected_name, protected_frequencies_hz(scene))) if kind == "protected" else names
    parties = _parties(kind, hits)
    responsible, notes = responsibility.of(mechanism, parties)
    assumed_duty = (scene.duty_is_assumed[hits.sources] & used).any(axis=1)
    order = np.abs(hits.coefficients).sum(axis=1)
    if mechanism == "spurious":
        order, assumed_duty = np.maximum(hits.detail, 1), assumed_duty & (hits.detail != Spur.LEAKAGE)

    rated = ~np.isnan(hits.level_dbm)
    terms: Iterator[Any] = iter(())
    limit_assumed = np.zeros(hits.size, dtype=bool)
    if len(rows := np.flatnonzero(rated)):
        budgets = Budgets(scene, mechanism, hits.take(rows))
        terms, limit_assumed[rows] = iter(budgets.terms), budgets.limit_assumed
        for place, texts in budgets.notes.items():
            notes[rows[place]] = (*texts, *notes[rows[place]])
    for row in np.flatnonzero(~rated).tolist():
        why = _why_unrated(scene, kind, parties[row].tolist(), hits.detail.item(row))
        notes[row] = (*why, *notes[row])

    def source(number: int, coefficient: int) -> tuple[Any, ...]:
        return (new_tuple(Source, (names[number], coefficient)),) if coefficient else ()

    sources = each(source, hits.sources.ravel(), hits.coefficients.ravel())
    hosted = mechanism == "transmitter_im"
    return _from_columns(
        hits.size,
        mechanism=repeat(mechanism),
        severity=map(("warning", "conflict").__getitem__, hits.conflict.tolist()),
        victim=map(victims.__getitem__, hits.victim.tolist()),
        sources=chained(sources[0::3], sources[1::3], sources[2::3]),
        order=order.tolist(),
        frequency_hz=hits.frequency_hz.tolist(),
        level_dbm=np.where(rated, hits.level_dbm, np.array(None)).tolist(),
        limit_dbm=np.where(rated, hits.limit_dbm, np.array(None)).tolist(),
        shortfall_db=np.where(rated, hits.shortfall_db, np.array(None)).tolist(),
        probability=hits.probability.round(12).tolist(),
        responsible=responsible,
        host=[names[host] if host >= 0 else "" for host in hits.detail.tolist()] if hosted else repeat(""),
        budget=terms if rated.all() else [next(terms) if has_level else () for has_level in rated.tolist()],
        limit_assumed=limit_assumed.tolist(),
        notes=notes,
        probability_assumed=assumed_duty.tolist(),
    )


def _from_columns(count: int, **columns: Iterable[Any]) -> list[Finding]:
    """Fill the slots a column at a time. A frozen dataclass's own __init__ would take a quarter of a study's time."""
    findings = list(map(object.__new__, repeat(Finding, count)))
    for field in fields(Finding):
        deque(map(getattr(Finding, field.name).__set__, findings, columns[field.name]), maxlen=0)
    return findings


def _why_unrated(scene: Scene, kind: Kind, parties: list[int], detail: int) -> tuple[str, ...]:
    if kind == "co_channel" and detail == BOTH_SEND:
        return (_BOTH_SEND_NOTE,)
    stations = (scene.stations[party] for party in parties if party != NOBODY)
    unlocated = " and ".join(station.name for station in stations if not station.antenna.located)
    if kind != "protected":
        return (f"No level can be given until there is a position for {unlocated}.",)
    if np.isnan(scene.geometry.distance_ft[parties[0], parties[1]]):
        return _PROTECTED_NOTE, f"With no position for {unlocated}, the two are taken as co-located."
    return (_PROTECTED_NOTE,)
