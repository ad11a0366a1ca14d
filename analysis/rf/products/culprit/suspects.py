"""Ranks the known combinations of stations that could be what a receiver hears."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Criteria, Snapshot
from analysis.rf.mechanisms import MECHANISM_BY_NAME, SEARCHED
from analysis.rf.mechanisms.base import BaseMechanism, is_probable
from analysis.rf.mechanisms.transmitter_im import TransmitterIM, is_broadcaster
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import in_study_order
from analysis.rf.products.culprit.attenuator import AttenuatorReading
from analysis.rf.results import Finding, Mechanism
from analysis.rf.search.hits import NO_HITS, Hits, joined
from analysis.rf.search.pool import Pool, Scope
from analysis.rf.search.run import fill
from analysis.rf.search.unrated import find_unlocated
from analysis.rf.study import pairs_that_still_hold
from analysis.rf.study.findings import in_given_order
from analysis.rf.study.receivers import SECONDS_PER_HOUR, Exposure
from analysis.rf.study.validation import check_snapshot

# A fault, or a path that is better than free space, makes a product far stronger than the model says.
DEPTH_DB = 60.0
MAX_SUSPECTS = 500
MOST_IN_BROADCASTERS = 3  # they are always on the air, and would crowd out the rest

_LOUD_DB = 20.0  # past this margin a signal is plainly heard, and only how often it occurs tells suspects apart


@dataclass(frozen=True, kw_only=True)
class Suspect:
    """A combination of stations, and a mechanism, that could explain a report."""

    finding: Finding  # a mere suspect makes nobody responsible, and may be too weak for a study to list
    margin_db: float | None  # its excess, on a study's scale; None with no position
    score_db: float  # the margin, up to 20 dB, plus 10 log of the probability
    heard: tuple[str, ...]  # those of the stations heard that take part
    in_broadcaster: bool = False  # its level is the most that it may be, and it is scored as at most at the limit

    @property
    def s_per_hour(self) -> float:
        """How long all its sources are on the air in a busy hour, however weak it is."""
        return SECONDS_PER_HOUR * self.finding.probability


def rank_suspects(
    snapshot: Snapshot,
    victim: str,
    *,
    heard: Collection[str] = (),
    ruled_out: Collection[str] = (),
    attenuator: AttenuatorReading | None = None,
    keep: int = 20,
) -> tuple[Suspect, ...]:
    """List what `victim` may be hearing, likeliest first. With stations heard, only what holds the most of them."""
    check_snapshot(snapshot)
    _check_names(snapshot, victim, heard, ruled_out)
    if not 1 <= keep <= MAX_SUSPECTS:
        raise StudyError(f"From 1 to {MAX_SUSPECTS} suspects can be listed.")
    # A study passes over the receiver's own company and network on its channel, but a stuck microphone may be theirs.
    stations = (replace(one, licensee="", network="") if one.name == victim else one for one in snapshot.stations)
    present = in_study_order(one for one in stations if one.name not in ruled_out)
    # However rare a product is, someone has heard this one.
    criteria = replace(snapshot.criteria, conflict_probability=0.0)
    is_victim = np.array([one.name == victim for one in present])
    scene = Scene(present, pairs_that_still_hold(snapshot)[0], criteria, listeners=is_victim)
    scope = Scope(focus=is_victim, headroom_db=DEPTH_DB)
    is_heard = np.array([one.name in heard for one in present])

    pools: dict[Mechanism, _SuspectPool] = {}
    for mechanism in SEARCHED:
        if _fits(mechanism, attenuator):
            order = attenuator.order if attenuator else None
            pools[mechanism.name] = _SuspectPool(scene, scope, mechanism, is_heard, order, keep)
            fill(pools[mechanism.name], warnings_too=False)
    # With no position, a product may as well be made in a transmitter as in the receiver.
    find_unlocated(pools.get("transmitter_im") or pools["receiver_im"])
    suspects = [suspect for pool in pools.values() for suspect in pool.suspects(snapshot.criteria, heard)]
    if "transmitter_im" in pools and is_broadcaster(scene).any():
        made_there = TransmitterIM(in_broadcasters=True)
        pool = _SuspectPool(scene, scope, made_there, is_heard, None, min(keep, MOST_IN_BROADCASTERS))
        fill(pool, warnings_too=False)
        suspects += pool.suspects(snapshot.criteria, heard)
    most_heard = max((len(suspect.heard) for suspect in suspects), default=0)
    if heard and not most_heard:
        return ()
    likeliest = sorted(
        (suspect for suspect in suspects if len(suspect.heard) == most_heard),
        key=lambda one: (_is_voiceless(one), -one.score_db, -(one.margin_db or 0.0), one.finding.key),
    )
    return tuple(likeliest[:keep])


def combined_conflict(snapshot: Snapshot, victim: str) -> Finding | None:
    """The `combined` conflict that a study of the whole airport gives this receiver, if it has one."""
    check_snapshot(snapshot)
    _check_names(snapshot, victim, (), ())
    stations = in_study_order(snapshot.stations)
    is_victim = np.array([one.name == victim for one in stations])
    scene = Scene(stations, pairs_that_still_hold(snapshot)[0], snapshot.criteria, listeners=is_victim)
    hits = Exposure(scene, Scope(focus=np.ones_like(is_victim))).combined()
    findings = in_given_order(scene, {"combined": hits.take(is_victim[hits.victim])}, None, lambda _: None)
    return replace(max(findings, key=lambda one: one.excess_db or 0.0), responsible=()) if findings else None


class _SuspectPool(Pool):
    """Keeps a mechanism's best suspects, by the stations heard and then by score."""

    def __init__(
        self, scene: Scene, scope: Scope, mechanism: BaseMechanism, is_heard: Mask, order: int | None, keep: int
    ) -> None:
        super().__init__(scene, scope, mechanism)
        self._is_heard, self._order, self._keep = is_heard, order, keep
        self._best = NO_HITS
        self._in_broadcasters = isinstance(mechanism, TransmitterIM) and mechanism.in_broadcasters

    def add(self, hits: Hits, counts: Mask | bool = True) -> None:
        counts = counts & self.scope.focus[hits.victim]
        if self._order and self.mechanism.name == "receiver_im":
            counts &= np.abs(hits.coefficients).sum(axis=1) == self._order
        hits = joined([self._best, hits.take(counts)])
        hits = hits.distinct(self.scene.owner) if self.scene.has_tunings else hits
        heard: Ints = (self._is_heard[hits.sources] & (hits.coefficients != 0)).sum(axis=1)
        ranks = np.lexsort((hits.identity(), -np.nan_to_num(hits.excess_db), -self._scores_db(hits), -heard))
        self._best = hits.take(ranks[: self._keep])

    def _scores_db(self, hits: Hits) -> Floats:
        """With no level, a suspect is taken to be just at the limit. So at most is one made in a broadcaster."""
        margin_db = np.minimum(np.nan_to_num(hits.excess_db), 0.0 if self._in_broadcasters else _LOUD_DB)
        scores_db: Floats = (margin_db + 10 * np.log10(np.maximum(hits.probability, 1e-12))).round(2)
        return scores_db

    def suspects(self, criteria: Criteria, heard: Collection[str]) -> list[Suspect]:
        hits = self._best
        if not self.mechanism.held_to_isolation:
            may_be_one = is_probable(hits.probability, criteria) & (not self._in_broadcasters)
            hits = hits._replace(conflict=hits.conflict & may_be_one)
        findings = in_given_order(self.scene, {self.mechanism.name: hits}, None, lambda _: None)
        return [
            Suspect(
                finding=replace(finding, responsible=()),
                margin_db=None if finding.excess_db is None else round(finding.excess_db, 2),
                score_db=score_db,
                heard=tuple(source.station for source in finding.sources if source.station in heard),
                in_broadcaster=self._in_broadcasters,
            )
            for finding, score_db in zip(findings, self._scores_db(hits).tolist(), strict=True)
        ]


def _is_voiceless(suspect: Suspect) -> bool:
    """Noise and blocking let nobody be heard, though a station may have been heard to key up as they set in."""
    return bool(suspect.heard) and MECHANISM_BY_NAME[suspect.finding.mechanism].held_to_isolation


def _fits(mechanism: BaseMechanism, attenuator: AttenuatorReading | None) -> bool:
    """A spurious signal may be a transmitter's or the receiver's image, and either drops by just the pad."""
    if attenuator is None or attenuator.origin in ("mixed", "inconclusive"):
        return True
    if attenuator.order:
        return mechanism.name == "receiver_im" or (mechanism.name == "cross_modulation" and attenuator.order == 3)
    return mechanism.made_in_receiver == (attenuator.origin == "receiver")


def _check_names(snapshot: Snapshot, victim: str, heard: Collection[str], ruled_out: Collection[str]) -> None:
    stations = {station.name: station for station in snapshot.stations}
    for name in (victim, *heard, *ruled_out):
        if name not in stations:
            raise StudyError(f"No station is named {name}.")
    if not stations[victim].receives:
        raise StudyError(f"{victim} only transmits, so it hears no interference.")
    if victim in heard or victim in ruled_out:
        raise StudyError(f"{victim} is the receiver that suffers, so it can be neither heard nor ruled out.")
    for name in heard:
        if name in ruled_out:
            raise StudyError(f"{name} cannot be both heard and ruled out.")
        if not stations[name].transmits:
            raise StudyError(f"{name} only receives, so it cannot have been heard.")
