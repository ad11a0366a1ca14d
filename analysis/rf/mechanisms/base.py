"""What every mechanism of interference defines, and the kinds that several of them share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal, NamedTuple

import numpy as np

from analysis.rf.inputs import Criteria, Station
from analysis.rf.mechanisms.terms import Budgets, Column
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.losses import Path
from analysis.rf.paths.scene import Scene
from analysis.rf.results import Mechanism

PROBABILITY_SLACK = 1 - 1e-9  # so that 0.05 × 0.02 reaches 0.001
LEAST_PROBABILITY = 1e-6  # stands in for a criterion of 0, which any time at all would meet


class Cases(NamedTuple):
    """Rows of possible findings. Stations are numbers in a scene, and a source with coefficient 0 is unused."""

    victim: Ints
    sources: Ints
    coefficients: Ints
    frequency_hz: Ints
    detail: Ints  # the mechanism's own: the host of a transmitter product, or the kind of a spurious signal

    @property
    def source(self) -> Ints:
        return self.sources[:, 0]

    def take(self, rows: Ints) -> "Cases":
        return Cases(*(column.take(rows, axis=0) for column in self))


@dataclass(frozen=True, kw_only=True)
class Wording:
    """A mechanism in words. Sentences may use {sources}, {victim}, {host}, {product} and {at}."""

    label: str  # in tables and filters
    noun: str  # within a sentence
    sound: Literal["other voices", "hiss", "missed calls"]  # what the receiver's crews would notice
    limit: str = "limit"  # the receiver's figure that the level is held against
    effect: str  # a conflict
    lesser_effect: str = ""  # a warning, where `effect` would overstate it
    cause: str  # why a remedy is needed where it is
    suspect: str  # what someone who reports interference may be hearing


class WorkSite(NamedTuple):
    """The station at which a finding is cured, and the signals that a filter there has to reject."""

    station: Station
    signals: list[tuple[Path, int]]


class BaseMechanism(ABC):
    name: Mechanism
    wording: Wording
    limit_field = "threshold_dbm"  # of the victim's radio
    held_to_isolation = False  # judged by the isolation that ASRI §1.6 asks, whatever its probability
    made_in_receiver = False  # an attenuator before the receiver lowers it by more than its own loss

    @abstractmethod
    def level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        """The level at the victim's input."""

    @abstractmethod
    def budget(self, budgets: Budgets, cases: Cases) -> Column:
        """The terms that add up to each level, in the order in which ASRI §2.3.1 works its example."""

    @abstractmethod
    def work_site(self, origin: Station, sources: Sequence[Station], victim: Station, detail: int) -> WorkSite:
        """Where a filter or a better radio helps. `origin` is the host of a product, or else the first source."""

    def limit_dbm(self, scene: Scene, cases: Cases) -> Floats:
        """The victim's figure that the level is held against. By default its threshold, as its coverage raises it."""
        return scene.limit_dbm[cases.victim]

    def limit_is_assumed(self, scene: Scene, cases: Cases) -> Mask:
        assumed = scene.figure(lambda radio: self.limit_field in radio.assumed) > 0
        if self.limit_field == "threshold_dbm":
            assumed |= scene.raised_db > 0
        return assumed[cases.victim]

    def margin_db(self, criteria: Criteria) -> float:
        """What a shortfall holds besides the level less the limit."""
        return criteria.margin_db if self.held_to_isolation else 0.0

    def tolerance_db(self, scene: Scene) -> Floats:
        """For each receiver, how far a level may pass the limit before it is a conflict."""
        if not self.held_to_isolation:
            return np.zeros(scene.size)
        return scene.criteria.noise_conflict_db - scene.criteria.margin_db + scene.raised_db

    def conflict_level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        """The level past which each case is a conflict, if it is probable. Its excess is its level less this."""
        return self.limit_dbm(scene, cases) + self.tolerance_db(scene)[cases.victim]

    def probability(self, scene: Scene, cases: Cases) -> Floats:
        """That all the sources of each case, which has no unused place, are on the air."""
        return np.where(self.never_stops(cases), 1.0, reduce(np.multiply, scene.duty[cases.sources].T))

    def paths(self, cases: Cases) -> Iterator[tuple[Ints, Ints, Ints]]:
        """The paths between radios that each level rests on, as (sender, taker, how often its loss counts)."""
        for source, coefficient in zip(cases.sources.T, cases.coefficients.T, strict=True):
            yield source, cases.victim, np.abs(coefficient)

    def route_levels_dbm(self, scene: Scene, cases: Cases) -> Floats:
        """[row, route]: the level by each way that the signal can take. A remedy has to close them all."""
        return self.level_dbm(scene, cases)[:, None]

    def order(self, cases: Cases) -> Ints:
        order: Ints = np.abs(cases.coefficients).sum(axis=1)
        return order

    def host(self, cases: Cases) -> Ints:
        """The transmitter in which each finding is made, or −1."""
        return np.full(len(cases.victim), -1)

    def never_stops(self, cases: Cases) -> Mask:
        """The rows that are there whether or not their sources key."""
        return np.zeros(len(cases.victim), dtype=bool)


class Pairs(NamedTuple):
    """The transmitters and receivers between which a mechanism can arise."""

    possible: Mask  # [source, victim]
    frequency_hz: Ints | None  # of each source's signal; None where it is on each victim's own channel
    detail: int = 0


class SingleSource(BaseMechanism):
    """What one radio does to another. The search needs only `pairs` to find every case."""

    warns_without_level = False  # where a path or a power is unknown

    @abstractmethod
    def pairs(self, scene: Scene) -> Iterator[Pairs]: ...

    def is_unwanted(self, scene: Scene, cases: Cases) -> Mask | bool:
        """False for the rows that are meant to be so."""
        return True


class CarrierInReceiver(SingleSource):
    """A strong carrier off the victim's channel: P − I − preselector. It is cured at the receiver."""

    made_in_receiver = True

    @abstractmethod
    def lowest_limit_dbm(self, scene: Scene) -> Floats:
        """For each receiver, at any offset."""

    def level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        return scene.received_dbm[cases.victim, cases.source]

    def budget(self, budgets: Budgets, cases: Cases) -> Column:
        return budgets.arrivals(cases.source, cases.victim)

    def work_site(self, origin: Station, sources: Sequence[Station], victim: Station, detail: int) -> WorkSite:
        return WorkSite(victim, [("receive", origin.frequency_hz)])


def is_probable(probability: Floats, criteria: Criteria) -> Mask:
    """Often enough to be a conflict."""
    return probability >= criteria.conflict_probability * PROBABILITY_SLACK


def offset_hz(scene: Scene, cases: Cases) -> Ints:
    """From the source's carrier to the victim's channel."""
    return np.abs(scene.carrier_hz[cases.source] - scene.listen_hz[cases.victim])
