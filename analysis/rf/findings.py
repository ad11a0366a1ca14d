"""Turns the hits that a study keeps into findings, worst first."""

from collections.abc import Iterator

import numpy as np

from analysis.rf.budgets import Budgets
from analysis.rf.hits import Hits, joined
from analysis.rf.mechanisms import Found, Kind, Progress
from analysis.rf.responsibility import Responsibility
from analysis.rf.results import Finding, Mechanism, Source
from analysis.rf.scene import Scene
from analysis.rf.spurious import Spur
from analysis.rf.unrated import protected_frequencies_hz

_BATCH = 5_000
_PROTECTED_NOTE = "This product falls on a protected frequency, so it is reported whatever its level."


def protected_name(frequency_hz: int) -> str:
    return f"{frequency_hz / 1e6:.3f} MHz (protected)"


def worst_first(scene: Scene, found: Found, responsibility: Responsibility, progress: Progress) -> tuple[Finding, ...]:
    findings = in_given_order(scene, found, responsibility, progress)
    hits = joined(list(found.values()))
    kinds = np.repeat(np.arange(len(found)), [part.size for part in found.values()]) if found else hits.victim
    order = np.lexsort((hits.frequency_hz, hits.with_victim(), kinds, -hits.score()))
    return tuple([findings[row] for row in order.tolist()])


def in_given_order(scene: Scene, found: Found, responsibility: Responsibility, progress: Progress) -> list[Finding]:
    maker = _Maker(scene, responsibility)
    total = sum(hits.size for hits in found.values())
    findings: list[Finding] = []
    for kind, hits in found.items():
        for start in range(0, hits.size, _BATCH):
            findings += maker.make(kind, hits.take(np.arange(start, min(start + _BATCH, hits.size))))
            progress(len(findings) / total)
    return findings


class _Maker:
    def __init__(self, scene: Scene, responsibility: Responsibility) -> None:
        self._scene = scene
        self._names = [station.name for station in scene.stations]
        self._duty_is_assumed = np.array([station.duty_cycle is None for station in scene.stations], dtype=bool)
        self._budgets = Budgets(scene)
        self._responsibility = responsibility

    def make(self, kind: Kind, hits: Hits) -> Iterator[Finding]:
        protected = kind == "protected"
        mechanism: Mechanism = "transmitter_im" if kind == "protected" else kind
        names = self._names
        victims = list(map(protected_name, protected_frequencies_hz(self._scene))) if protected else names
        budget_of, responsible_for = self._budgets.of(mechanism), self._responsibility.of
        used = hits.coefficients != 0
        orders = np.maximum(hits.detail, 1) if mechanism == "spurious" else np.abs(hits.coefficients).sum(axis=1)
        duty_assumed = (self._duty_is_assumed[hits.sources] & used).any(axis=1)
        if mechanism == "spurious":
            duty_assumed &= hits.detail != Spur.LEAKAGE
        columns = (*hits._replace(probability=hits.probability.round(12)), used.sum(axis=1), orders, duty_assumed)

        for (
            victim, sources, coefficients, frequency_hz, level_dbm, limit_dbm, shortfall_db, probability, conflict,
            detail, signals, order, probability_assumed,
        ) in zip(*(column.tolist() for column in columns), strict=True):  # fmt: skip
            sources, form = sources[:signals], tuple(coefficients[:signals])
            rated = level_dbm == level_dbm  # not NaN
            if rated:
                budget, notes, limit_assumed = budget_of(victim, sources, form, frequency_hz, detail)
            else:
                budget, limit_assumed = (), False
                notes = self._why_unrated(sources, None if protected else victim)
            responsible, reasons = responsible_for(mechanism, sources if protected else [*sources, victim])
            yield Finding(
                mechanism=mechanism,
                severity="conflict" if conflict else "warning",
                victim=victims[victim],
                sources=tuple([Source(names[source], form[place]) for place, source in enumerate(sources)]),
                order=order,
                frequency_hz=frequency_hz,
                level_dbm=level_dbm if rated else None,
                limit_dbm=limit_dbm if rated else None,
                shortfall_db=shortfall_db if rated else None,
                probability=probability,
                responsible=responsible,
                host=names[detail] if rated and mechanism == "transmitter_im" else "",
                budget=budget,
                limit_assumed=limit_assumed,
                notes=tuple(dict.fromkeys(notes + reasons)) if notes else reasons,
                probability_assumed=probability_assumed,
            )

    def _why_unrated(self, sources: list[int], victim: int | None) -> tuple[str, ...]:
        parties = [self._scene.stations[party] for party in (sources if victim is None else [*sources, victim])]
        unlocated = " and ".join(station.name for station in parties if not station.antenna.located)
        if victim is not None:
            return (f"No level can be given until there is a position for {unlocated}.",)
        if np.isnan(self._scene.geometry.distance_ft[sources[0], sources[1]]):
            return _PROTECTED_NOTE, f"With no position for {unlocated}, the two are taken as co-located."
        return (_PROTECTED_NOTE,)
