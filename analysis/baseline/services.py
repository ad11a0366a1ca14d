"""Accepts an airport's conflicts, and withdraws acceptances. Each step goes into the audit log."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Protocol

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Value
from django.utils import timezone

from analysis.baseline.models import AcceptedConflict, ConflictAcceptance, UnlistedConflict, Withdrawal
from analysis.baseline.recounts import recount
from analysis.baseline.standing import Conflict, standing_of
from analysis.proposals.models import Acceptance
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.wording import listed
from analysis.studies.models import Study
from analysis.studies.results.filters import FindingFilter
from analysis.studies.services import latest_study
from sites.audit.log import log
from sites.base.inputs import MAX_REASON_LENGTH, Input, read_inputs, read_reason, text, unknown_keys
from sites.base.values import parse_date
from sites.base.values.text import quoted
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.models import Airport
from sites.people.access import Viewer, require_coordinator

LONGEST_YEARS = 5
_KEYS_IN_A_QUERY = 5000


class Keyed(Protocol):
    """A stored finding, or a conflict of a standing."""

    @property
    def key(self) -> str: ...


def _review_day(value: object) -> date:
    day, today = parse_date(value), timezone.localdate()
    if day <= today:
        raise InputError(f"Give a day after today; {day} is not.")
    if (day.year - LONGEST_YEARS, day.month, day.day) > (today.year, today.month, today.day):
        raise InputError(f"Give a day within {LONGEST_YEARS} years; {day} is not.")
    return day


TERMS = (
    text("reason", "Reason", MAX_REASON_LENGTH, "Why the airport can live with it. It is kept on the record."),
    Input("review_on", "Review on", _review_day, "Like 2030-03-31. On that day it comes back to be looked at."),
)


def accept_conflicts(
    user: User, study: Study, findings: Iterable[Keyed | str] | None, reason: object, review_on: object
) -> ConflictAcceptance:
    """Accepts these conflicts, or their keys, as bad as they are in the airport's latest study.

    None stands for all that are open, past a cut too. `open_conflicts` gives those, to choose among.
    """
    require_acceptable(user, study)
    terms = read_inputs({"reason": reason, "review_on": review_on}, TERMS)
    recount(study)  # it can take seconds, so not under the lock
    with transaction.atomic():
        study.airport.lock()
        require_acceptable(user, study)
        standing = standing_of(study)
        chosen = standing.open if findings is None else _among(standing.conflicts, findings, "a conflict of this study")
        if not chosen:
            raise StateError("There is no open conflict to accept.")
        _forget(study.airport, [one.key for one in chosen])
        acceptance = ConflictAcceptance.objects.create(airport=study.airport, accepted_by=user, **terms)
        AcceptedConflict.objects.bulk_create(
            (
                AcceptedConflict(
                    acceptance=acceptance,
                    airport=study.airport,
                    key=one.key,
                    excess_db=one.extent.excess_db or 0.0,
                    probability=one.extent.probability,
                )
                for one in chosen
            ),
            batch_size=500,
        )
        after = _for_the_log(len(chosen), chosen) | {"review_on": acceptance.review_on, "study": study.pk}
        _log(user, "conflicts_accepted", study.airport, after=after, reason=acceptance.reason)
    return acceptance


def open_conflicts(study: Study, /, **filters: object) -> list[Conflict]:
    """Those that are not accepted, past a cut too. It takes the filters of a study's findings, such as `victim`."""
    if unknown := unknown_keys(filters, FindingFilter.base_filters, "There is no such filter."):
        raise FieldErrors(unknown)
    recount(study)
    the_same_for_all = {"severity": Value("conflict"), "change": Value("")}
    unlisted = UnlistedConflict.objects.filter(recount=study.pk).annotate(**the_same_for_all)
    keys: set[str] = set()
    for rows in (study.findings.conflicts(), unlisted):
        matching = FindingFilter(filters, rows, study=study)
        if not matching.is_valid():
            raise FieldErrors({name: list(errors) for name, errors in matching.errors.items()})
        keys.update(matching.qs.values_list("key", flat=True))
    return [one for one in standing_of(study).open if one.key in keys]


def require_acceptable(user: Viewer, study: Study) -> None:
    """A decision must rest on the airport as it is."""
    require_coordinator(user, study.airport_id)
    if study.proposal_id:
        raise StateError("A proposal's conflicts are accepted by approving it.")
    if not study.is_done:
        raise StateError("This study has no result.")
    if study.is_stale:
        raise StateError(f"{study.what_changed} has changed since this study. Read its next study, then decide again.")
    if study != latest_study(study.airport):
        raise StateError("There is a newer study than the one you read. Read it, then decide again.")
    if study.engine_version != ENGINE_VERSION:
        raise StateError(f"Engine {study.engine_version} made this study. Study the airport again first.")


@transaction.atomic
def withdraw_acceptance(user: User, acceptance: ConflictAcceptance, reason: object = "") -> None:
    """Opens all that it covers, also what is no conflict today."""
    require_coordinator(user, acceptance.airport_id)
    acceptance.airport.lock()
    keys = set(acceptance.conflicts.values_list("key", flat=True))
    if not keys:
        raise StateError("This acceptance has been withdrawn or replaced already.")
    today = [one for one in _decided(acceptance.airport) if one.key in keys]
    _withdraw(user, acceptance.airport, sorted(keys), today, reason)


@transaction.atomic
def withdraw_conflicts(user: User, airport: Airport, findings: Iterable[Keyed | str], reason: object = "") -> int:
    """Opens these conflicts again, whether they were accepted here or at an approval. Returns how many."""
    require_coordinator(user, airport.pk)
    airport.lock()
    chosen = _among(_decided(airport), findings, "an accepted conflict of this airport")
    if not chosen:
        raise StateError("There is no accepted conflict to withdraw.")
    _withdraw(user, airport, [one.key for one in chosen], chosen, reason)
    return len(chosen)


def _decided(airport: Airport) -> list[Conflict]:
    study = latest_study(airport)
    return [one for one in standing_of(study).conflicts if one.decision] if study else []


def _withdraw(user: User, airport: Airport, keys: Sequence[str], today: Sequence[Conflict], reason: object) -> None:
    why = read_reason(reason)
    _forget(airport, keys)
    approved = set(Acceptance.objects.filter(airport=airport).values_list("key", flat=True))
    Withdrawal.objects.bulk_create(Withdrawal(airport=airport, key=key) for key in keys if key in approved)
    _log(user, "acceptance_withdrawn", airport, before=_for_the_log(len(keys), today), reason=why)


def _among(conflicts: Sequence[Conflict], findings: Iterable[Keyed | str], what: str) -> list[Conflict]:
    keys = {one if isinstance(one, str) else one.key for one in findings}
    if unknown := sorted(keys.difference(one.key for one in conflicts)):
        raise FieldErrors({"findings": f"{quoted(unknown[0])} is not {what}."})
    return [one for one in conflicts if one.key in keys]


def _forget(airport: Airport, keys: Sequence[str]) -> None:
    for start in range(0, len(keys), _KEYS_IN_A_QUERY):
        AcceptedConflict.objects.filter(airport=airport, key__in=keys[start : start + _KEYS_IN_A_QUERY]).delete()
    airport.conflict_acceptances.filter(conflicts=None).delete()  # the audit log keeps what they said


def _for_the_log(count: int, conflicts: Sequence[Conflict]) -> dict[str, object]:
    named = {"conflicts": count, "receivers": listed((one.victim for one in conflicts), most=50)}
    if count == len(conflicts) == 1:
        return named | {"mechanism": conflicts[0].mechanism, "sources": listed(conflicts[0].sources)}
    return named


def _log(user: User, verb: str, airport: Airport, **details: object) -> None:
    log(user, f"airport.{verb}", airport, airport_id=airport.pk, **details)
