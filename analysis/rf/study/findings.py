"""Turns the hits that a study keeps into findings, worst first."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.mechanisms.terms import Budgets, Terms, chained, each, new_tuple
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.results import MECHANISMS, Finding, Mechanism, Source
from analysis.rf.search.hits import MAX_SIGNALS, Hits, joined
from analysis.rf.search.run import Found, Kind, Progress, mechanism_of
from analysis.rf.search.unrated import BOTH_SEND, protected_frequencies_hz
from analysis.rf.study.responsibility import NOBODY, who_pays
from sites.base.radio import format_channel

_BATCH = 10_000
_PROTECTED_NOTE = "This product falls on a protected frequency, so it is reported whatever its level."
_BOTH_SEND_NOTE = "Both send on this channel, so aircraft would hear both. No receiver here gives it a level."


def protected_name(frequency_hz: int) -> str:
    return f"{frequency_hz / 1e6:.3f} MHz (protected)"


def worst_first(scene: Scene, found: Found, snapshot: Snapshot, progress: Progress) -> tuple[Finding, ...]:
    """The hits as findings: conflicts first, then by excess."""
    hits, kinds = _in_one_table(found)
    order = np.lexsort((hits.frequency_hz, hits.with_victim(), kinds, -hits.score()))
    return tuple(map(in_given_order(scene, found, snapshot, progress).__getitem__, order.tolist()))


def in_given_order(scene: Scene, found: Found, snapshot: Snapshot | None, progress: Progress) -> list[Finding]:
    """The hits as findings. The snapshot is for the installation rules, which bear on who is responsible."""
    hits, kinds = _in_one_table(found)
    if not hits.size:
        return []
    protected = np.array([kind == "protected" for kind in found])[kinds]
    mechanism = np.array([MECHANISMS.index(mechanism_of(kind)) for kind in found])[kinds]
    used = hits.coefficients != 0
    parties = np.column_stack([np.where(used, hits.sources, NOBODY), np.where(protected, NOBODY, hits.victim)])
    responsible, notes = who_pays(scene, snapshot, mechanism, parties)

    rated = ~np.isnan(hits.level_dbm)
    terms: list[Terms] = [()] * hits.size
    order, host = np.zeros((2, hits.size), dtype=np.int64)
    limit_assumed, never_stops = np.zeros((2, hits.size), dtype=bool)
    for name, rows in _batches(mechanism, progress):
        definition, cases = MECHANISM_BY_NAME[name], hits.cases.take(rows)
        order[rows], host[rows] = definition.order(cases), definition.host(cases)
        never_stops[rows] = definition.never_stops(cases)
        if not rated[rows].all():
            rows, cases = rows[rated[rows]], cases.take(np.flatnonzero(rated[rows]))
        if len(rows):
            budgets = Budgets(scene)
            deque(map(terms.__setitem__, rows.tolist(), definition.budget(budgets, cases)), maxlen=0)
            limit_assumed[rows] = definition.limit_is_assumed(scene, cases)
            for place, texts in budgets.notes.items():
                notes[rows[place]] = (*texts, *notes[rows[place]])
    for row in np.flatnonzero(~rated).tolist():
        why = _why_unrated(scene, list(found)[kinds[row]], parties[row].tolist(), hits.detail.item(row))
        notes[row] = (*why, *notes[row])

    if scene.has_tunings:
        # A combined finding's sources stand for their radios, on any channel.
        tuned = np.where((mechanism == MECHANISMS.index("combined"))[:, None], parties[:, -1:], parties)
        notes = [(*told, *own) for told, own in zip(each(partial(_on_channels, scene), *tuned.T), notes, strict=True)]

    def source(number: int, coefficient: int) -> tuple[Source, ...]:
        return (new_tuple(Source, (scene.names[number], coefficient)),) if coefficient else ()

    def level_column(values: Floats) -> list[float | None]:
        column: list[float | None] = (values if rated.all() else np.where(rated, values, np.array(None))).tolist()
        return column

    margin_db = np.array([MECHANISM_BY_NAME[name].margin_db(scene.criteria) for name in MECHANISMS])[mechanism]
    sources = each(source, hits.sources.ravel(), hits.coefficients.ravel())
    # Stations, then the protected frequencies, then the empty name that a host of −1 gets.
    names = [*scene.names, *map(protected_name, protected_frequencies_hz(scene)), ""]
    return _from_columns(
        hits.size,
        mechanism=_looked_up(MECHANISMS, mechanism),
        severity=_looked_up(("warning", "conflict"), hits.conflict),
        victim=_looked_up(names, hits.victim + scene.size * protected),
        sources=chained(*(sources[place::MAX_SIGNALS] for place in range(MAX_SIGNALS))),
        order=order.tolist(),
        frequency_hz=hits.frequency_hz.tolist(),
        level_dbm=level_column(hits.level_dbm),
        limit_dbm=level_column(hits.limit_dbm),
        shortfall_db=level_column(hits.level_dbm - hits.limit_dbm + margin_db),
        excess_db=level_column(hits.excess_db),
        probability=hits.probability.round(12).tolist(),
        responsible=responsible,
        host=_looked_up(names, host),
        budget=terms,
        limit_assumed=limit_assumed.tolist(),
        notes=notes,
        probability_assumed=((scene.duty_is_assumed[hits.sources] & used).any(axis=1) & ~never_stops).tolist(),
    )


def _in_one_table(found: Found) -> tuple[Hits, Ints]:
    """All the hits, and for each the place of its kind in `found`."""
    return joined(list(found.values())), np.repeat(np.arange(len(found)), [part.size for part in found.values()] or 0)


def _batches(mechanism: Ints, progress: Progress) -> Iterator[tuple[Mechanism, Ints]]:
    """Batches of rows that have one mechanism."""
    done = 0
    for number, name in enumerate(MECHANISMS):
        places = np.flatnonzero(mechanism == number)
        for start in range(0, len(places), _BATCH):
            rows = places[start : start + _BATCH]
            yield name, rows
            done += len(rows)
            progress(done / len(mechanism))


def _looked_up(values: Sequence[str], places: Ints | Mask) -> Iterator[str]:
    return map(values.__getitem__, places.tolist())


def _from_columns(count: int, **columns: Iterable[Any]) -> list[Finding]:
    """Fill the slots a column at a time. A frozen dataclass's own __init__ would take a quarter of a study's time."""
    findings = list(map(object.__new__, repeat(Finding, count)))
    for field in fields(Finding):
        deque(map(getattr(Finding, field.name).__set__, findings, columns[field.name]), maxlen=0)
    return findings


def _on_channels(scene: Scene, *parties: int) -> tuple[str, ...]:
    """Which channel each party that has several is on."""
    tuned = (scene.stations[party] for party in dict.fromkeys(parties) if party != NOBODY)
    return tuple(
        f"This is with {one.name} on {format_channel((one.frequency_hz, one.spacing_hz))} MHz."
        for one in tuned
        if one.main_hz
    )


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
