"""Tells which of an airport's conflicts are accepted today, and why any that were accepted have come back."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple

from django.db.models import Exists, F, Max, OuterRef, Q
from django.utils import timezone

from analysis.baseline.models import AcceptedConflict, ConflictAcceptance, Recount, UnlistedConflict, Withdrawal
from analysis.interference.models import InterferenceReport
from analysis.proposals.assessment import acceptances as approvals
from analysis.proposals.models import Acceptance, Proposal
from analysis.studies.memory import of_each
from analysis.studies.models import Finding, Study
from analysis.studies.results.comparison import Extent, has_grown
from sites.base.prepared import fixed
from sites.models import Airport, Transmitter

_COLUMNS = ("key", "mechanism", "victim", "excess_db", "shortfall_db", "probability", "responsible")
_SOURCES = ("source_1", "source_2", "source_3")

Decision = ConflictAcceptance | Acceptance  # a coordinator's, on the airport's study or in approving a proposal


class Lapse(NamedTuple):
    """Why an accepted conflict is open again."""

    cause: Literal["worse", "reported", "review"]
    sentence: str
    report_id: int | None = None


@dataclass(frozen=True)
class Conflict:
    """One conflict of a study, with what has been decided about it."""

    key: str
    mechanism: str
    victim: str
    sources: tuple[str, ...]
    extent: Extent
    responsible: tuple[str, ...]
    is_listed: bool  # false past the cut of its list
    decision: Decision | None = None
    lapse: Lapse | None = None

    @property
    def is_accepted(self) -> bool:
        return self.decision is not None and self.lapse is None

    @property
    def parties(self) -> tuple[str, ...]:
        return self.victim, *self.sources


@dataclass(frozen=True)
class Standing:
    """A study's conflicts, the worst first and those past a cut last."""

    conflicts: Sequence[Conflict] = ()
    may_hide_more: bool = False  # a list was cut, and what lies past the cut is not known

    @cached_property
    def open(self) -> list[Conflict]:
        return [one for one in self.conflicts if not one.is_accepted]

    @cached_property
    def accepted(self) -> list[Conflict]:
        return [one for one in self.conflicts if one.is_accepted]

    @cached_property
    def returned(self) -> list[Conflict]:
        return [one for one in self.open if one.lapse]

    @property
    def is_settled(self) -> bool:
        """There are conflicts, and every one is known to be accepted."""
        return bool(self.conflicts) and not self.open and not self.may_hide_more


def standing_of(study: Study) -> Standing:
    """A proposal answers for all that it does, so of its conflicts only those that an approval covers are accepted."""
    standing = standings_of([study])[study.pk]
    if not study.proposal_id:
        return standing
    approved = approvals.standing_reasons(study)
    conflicts = [replace(one, decision=approved.get(one.key), lapse=None) for one in standing.conflicts]
    return replace(standing, conflicts=conflicts)


def standings_of(studies: Iterable[Study]) -> dict[int, Standing]:
    """By id, for studies of whole airports. It takes the same few queries however many there are."""
    by_id = {study.pk: study for study in studies}
    in_conflict = [study for study in by_id.values() if study.conflict_count]
    cut = [study.pk for study in in_conflict if study.conflicts_cut]
    recounted = set(Recount.objects.filter(study__in=cut).values_list("study", flat=True))
    listed = of_each(in_conflict, _listed_conflicts)
    unlisted = of_each([by_id[pk] for pk in recounted], _unlisted_conflicts)
    accepting = accepting_airports({study.airport_id for study in in_conflict})
    record = _Record(accepting) if accepting else None
    standings = {}
    for pk, study in by_id.items():
        conflicts = [*listed.get(pk, ()), *unlisted.get(pk, ())]
        if record and study.airport_id in accepting:
            conflicts = _with_decisions(study, conflicts, record)
        standings[pk] = Standing(conflicts, study.conflicts_cut and pk not in recounted)
    return standings


@fixed
def has_acceptances() -> Q:
    """For a query of airports: those at which anything was ever accepted."""
    accepts = (Q(Exists(model.objects.filter(airport=OuterRef("pk")))) for model in (ConflictAcceptance, Acceptance))
    return Q(*accepts, _connector=Q.OR)


def accepting_airports(airport_ids: Collection[int]) -> set[int]:
    return set(Airport.objects.filter(has_acceptances(), pk__in=airport_ids).order_by().values_list("pk", flat=True))


def _listed_conflicts(ids: list[int]) -> Iterable[tuple[int, list[Conflict]]]:
    # Conflicts hold the first ranks, so the index spares reading the warnings.
    listed = Finding.objects.filter(study__in=ids, rank__lte=F("study__conflict_count")).order_by("rank")
    return _undecided(ids, listed.values_list("study", *_COLUMNS, *_SOURCES), is_listed=True)


def _unlisted_conflicts(ids: list[int]) -> Iterable[tuple[int, list[Conflict]]]:
    """Of studies that have a recount, which is stored whole and once."""
    unlisted = UnlistedConflict.objects.filter(recount__in=ids).order_by("pk")
    return _undecided(ids, unlisted.values_list("recount", *_COLUMNS, *_SOURCES), is_listed=False)


def _undecided(ids: list[int], rows: Iterable[Any], *, is_listed: bool) -> Iterable[tuple[int, list[Conflict]]]:
    conflicts: dict[int, list[Conflict]] = {pk: [] for pk in ids}
    for pk, key, mechanism, victim, excess_db, shortfall_db, probability, payers, *names in rows:
        sources, extent = tuple(filter(None, names)), Extent(excess_db, shortfall_db, probability)
        conflicts[pk].append(Conflict(key, mechanism, victim, sources, extent, tuple(payers.splitlines()), is_listed))
    return conflicts.items()


def _with_decisions(study: Study, conflicts: Iterable[Conflict], record: "_Record") -> list[Conflict]:
    approved = cache(lambda: approvals.standing_reasons(study))

    def decided(one: Conflict) -> Conflict:
        decision, lapse = record.judge(study.airport_id, one.key, one.mechanism, one.extent)
        if decision is None:
            return one
        if lapse and isinstance(decision, Acceptance) and decision.excess_db is None and one.key in approved():
            lapse = None  # accepted under engine 1.0, and longer only by the engine's own defaults
        lapse = lapse or record.report_on(study.airport_id, one.victim, one.sources) or _review(decision)
        return replace(one, decision=decision, lapse=lapse)

    return list(map(decided, conflicts))


def standing_reasons(study: Study, findings: Sequence[Finding] | None = None) -> Mapping[str, Decision]:
    """By finding key, the decision that stands on each of these findings, or on each of the study's."""
    if not accepting_airports([study.airport_id]):
        return {}
    approved = approvals.standing_reasons(study, findings)
    if study.proposal_id:
        return approved
    standing = standing_of(study)
    wanted = None if findings is None else {finding.key for finding in findings}
    conflicts = {one.key for one in standing.conflicts}
    return {key: one for key, one in approved.items() if key not in conflicts} | {
        one.key: one.decision for one in standing.accepted if one.decision and (wanted is None or one.key in wanted)
    }


def _review(decision: Decision) -> Lapse | None:
    day = decision.review_on
    if day is None or day > timezone.localdate():
        return None
    return Lapse("review", f"Its review date, {day.day} {day:%b %Y}, has come.")


class _Record:
    """What has been accepted, withdrawn and reported at some airports."""

    def __init__(self, airport_ids: set[int]) -> None:
        self._decided: dict[tuple[int, str], list[tuple[Decision, Extent]]] = defaultdict(list)
        withdrawals = Withdrawal.objects.filter(airport__in=airport_ids).values_list("airport", "key")
        withdrawn = {(airport, key): at for airport, key, at in withdrawals.annotate(Max("withdrawn_at"))}
        approved = Acceptance.objects.filter(
            airport__in=airport_ids,
            severity="conflict",
            proposal__state__in=[Proposal.State.APPROVED, Proposal.State.INSTALLED],
        )
        for one in approved.select_related("accepted_by", "proposal").order_by("pk"):
            place = one.airport_id, one.key
            if place not in withdrawn or withdrawn[place] < one.accepted_at:
                self._decided[place].append((one, Extent(one.excess_db, one.shortfall_db, one.probability)))
        decisions = ConflictAcceptance.objects.filter(airport__in=airport_ids).select_related("accepted_by").in_bulk()
        rows = AcceptedConflict.objects.filter(acceptance__in=list(decisions))
        for pk, key, excess_db, probability in rows.values_list("acceptance", "key", "excess_db", "probability"):
            # It replaces the approvals before it, or its review date would mean nothing.
            decision = decisions[pk]
            decided = self._decided[decision.airport_id, key]
            later = [one for one in decided if one[0].accepted_at > decision.accepted_at]
            decided[:] = [(decision, Extent(excess_db, None, probability)), *later]

        self._heard_on: dict[tuple[int, str], int] = {}
        self._heard: dict[tuple[int, str], int] = {}
        reports = InterferenceReport.objects.open().filter(airport__in=airport_ids).order_by("-pk")
        told = list(reports.values_list("pk", "airport", "station__name", "heard"))
        heard_ids = [station for *_, heard in told for station in heard]
        names = dict(Transmitter.objects.filter(pk__in=heard_ids).values_list("pk", "name"))
        for pk, airport, receiver, heard in told:
            self._heard_on[airport, receiver] = pk
            self._heard |= {(airport, names[station]): pk for station in heard if station in names}

    def judge(self, airport_id: int, key: str, mechanism: str, now: Extent) -> tuple[Decision | None, Lapse | None]:
        """The newest decision that covers a conflict as it is now, or else the newest that it has outgrown."""
        decided = self._decided.get((airport_id, key))
        if not decided:
            return None, None
        for decision, then in reversed(decided):
            if not has_grown(mechanism, now, then):
                return decision, None
        decision, then = decided[-1]
        return decision, Lapse("worse", _growth(mechanism, now, then))

    def report_on(self, airport_id: int, victim: str, sources: Sequence[str]) -> Lapse | None:
        if pk := self._heard_on.get((airport_id, victim)):
            return Lapse("reported", f"An open report tells of interference on {victim}.", pk)
        for name in sources:
            if pk := self._heard.get((airport_id, name)):
                return Lapse("reported", f"An open report of interference says that {name} was heard.", pk)
        return None


def _growth(mechanism: str, now: Extent, then: Extent) -> str:
    parts = []
    if (by_db := now.db_above(then)) and has_grown(mechanism, now._replace(probability=0), then):
        parts.append(f"is {by_db:.1f} dB stronger")
    if has_grown(mechanism, then._replace(probability=now.probability), then):
        parts.append(f"lasts {3600 * now.probability:,.1f} seconds an hour, up from {3600 * then.probability:,.1f}")
    return f"It has got worse since it was accepted{': it ' if parts else ''}{' and '.join(parts)}."
