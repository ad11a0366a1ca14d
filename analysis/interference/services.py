"""Makes, amends, resolves and reopens interference reports. Each step goes into the audit log."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.interference.inputs import EVIDENCE, RESOLUTION
from analysis.interference.models import InterferenceReport
from analysis.interference.suspects import check_known_frequencies, station_names, suspects_of
from analysis.proposals.services.correspondence import (
    COORDINATORS,
    coordinators_of,
    members_of,
    queue_for_parties,
    reply_address,
)
from analysis.studies.services import airport_snapshot
from sites.audit.log import log
from sites.base.inputs import read_inputs, read_reason
from sites.base.mail import absolute_url
from sites.base.values import format_mhz
from sites.base.values.text import quoted
from sites.base.versions import Seen, StateError
from sites.errors import FieldErrors, InputError
from sites.models import Transmitter
from sites.people.access import Viewer, access_of, require

Raw = Mapping[str, object]


def may_report(user: Viewer, station: Transmitter) -> bool:
    access = access_of(user)
    return access.coordinates(station.airport_id) or access.speaks_for(station.licensee_id)


@transaction.atomic
def report_interference(station: Transmitter, raw: Raw, *, actor: User) -> InterferenceReport:
    _require_party(actor, station)
    if station.role == "transmitter" or station.state == Transmitter.State.DECOMMISSIONED:
        raise FieldErrors({"station": f"{station} has no receiver in service."})
    report = InterferenceReport(airport=station.airport, station=station, reported_by=actor)
    _take_evidence(report, read_inputs(raw, EVIDENCE))
    report.save()
    _log_event(report, actor, "reported", after=evidence_of(report))
    _mail_parties(report, actor, "Reported", report.description)
    return report


@transaction.atomic
def amend_report(report: InterferenceReport, raw: Raw, *, actor: User, seen: Seen = None) -> None:
    """Change the evidence that is given, and leave the rest."""
    _claim_report(report, actor, seen, is_open=True)
    before = evidence_of(report)
    _take_evidence(report, read_inputs(raw, EVIDENCE, partial=True))
    report.save()
    if (after := evidence_of(report)) != before:
        _log_event(report, actor, "updated", before=before, after=after)


def mark_station(report: InterferenceReport, name: str, mark: str, *, actor: User) -> None:
    """Put a station among the "heard" or the "ruled_out", and out of the other. Any other mark takes it out of both."""
    evidence = evidence_of(report)
    lists = {
        field: [other for other in evidence[field] if other != name] + [name] * (field == mark)
        for field in ("heard", "ruled_out")
    }
    amend_report(report, lists, actor=actor)


@transaction.atomic
def resolve_report(report: InterferenceReport, raw: Raw, *, actor: User, seen: Seen = None) -> None:
    _claim_report(report, actor, seen, is_open=True)
    values = read_inputs(raw, RESOLUTION)
    culprits = _station_ids(report, "culprits", values["culprits"], must_transmit=False)
    try:
        report.last_suspects = suspects_of(report, airport_snapshot(report.airport))
    except InputError:  # such as a receiver that has since been removed, whose report can still be closed
        report.last_suspects = []
    report.outcome, report.resolution, report.culprits = values["outcome"], values["resolution"], culprits
    report.resolved_by, report.resolved_at = actor, timezone.now()
    report.save()
    _log_event(report, actor, "resolved", after=_resolution_of(report))
    _mail_parties(report, actor, "Resolved", f"{report.get_outcome_display()}.", report.resolution)


@transaction.atomic
def reopen_report(report: InterferenceReport, *, actor: User, reason: object, seen: Seen = None) -> None:
    """Opens a resolved report again. Its earlier resolution stays in the audit log."""
    _claim_report(report, actor, seen, is_open=False)
    why, before = read_reason(reason, needed=True), _resolution_of(report)
    report.outcome, report.resolution, report.culprits, report.last_suspects = "", "", [], []
    report.resolved_by = report.resolved_at = None
    report.save()
    _log_event(report, actor, "reopened", before=before, reason=why)
    _mail_parties(report, actor, "Opened again", why)


def evidence_of(report: InterferenceReport, names: Mapping[int, str] | None = None) -> dict[str, Any]:
    """A report's evidence, as plain values that `amend_report` takes back."""
    names = station_names([*report.heard, *report.ruled_out]) if names is None else names
    return {
        "description": report.description,
        "began_on": report.began_on and report.began_on.isoformat(),
        "heard": [names[pk] for pk in report.heard],
        "ruled_out": [names[pk] for pk in report.ruled_out],
        "known_mhz": [format_mhz(hz) for hz in report.known_hz],
        "pad_db": report.pad_db,
        "drop_db": report.drop_db,
    }


def _resolution_of(report: InterferenceReport) -> dict[str, Any]:
    culprits = sorted(station_names(report.culprits).values())
    return {"outcome": report.get_outcome_display(), "resolution": report.resolution, "culprits": culprits}


def _require_party(user: Viewer, station: Transmitter) -> None:
    require(may_report(user, station), "Only the receiver's owner or a coordinator of this airport may do that.")


def _claim_report(report: InterferenceReport, actor: User, seen: Seen, *, is_open: bool) -> None:
    _require_party(actor, report.station)
    report.claim_version(seen)
    if report.is_open != is_open:
        raise StateError("This report is resolved. Open it again first." if is_open else "This report is open.")


def _take_evidence(report: InterferenceReport, values: dict[str, Any]) -> None:
    for field in sorted(values.keys() & {"heard", "ruled_out"}):
        values[field] = _station_ids(report, field, values[field], must_transmit=field == "heard")
        if report.station_id in values[field]:
            raise FieldErrors({field: f"{report.station} is the receiver that suffers."})
    if "known_mhz" in values:
        values["known_hz"] = values.pop("known_mhz")
    for field, value in values.items():
        setattr(report, field, value)
    if set(report.heard) & set(report.ruled_out):
        raise FieldErrors({"ruled_out": "A station cannot be both heard and ruled out."})
    if (report.pad_db is None) != (report.drop_db is None):
        raise FieldErrors({"pad_db" if report.pad_db is None else "drop_db": "The test needs both figures."})
    if values.get("known_hz"):
        check_known_frequencies(report.heard_on_hz, report.known_hz)


def _station_ids(report: InterferenceReport, field: str, names: Sequence[str], *, must_transmit: bool) -> list[int]:
    """A station that the report names already may stay in it after it is decommissioned."""
    stations = report.airport.transmitters
    named = stations.filter(pk__in=[*report.heard, *report.ruled_out])
    known = {station.name.casefold(): station for station in (*stations.current(), *named)}
    for name in names:
        if name.casefold() not in known:
            raise FieldErrors({field: f"{quoted(name)} is no station at {report.airport}."})
        if must_transmit and known[name.casefold()].role == "receiver":
            raise FieldErrors({field: f"{name} only listens, so it cannot have been heard."})
    return list(dict.fromkeys(known[name.casefold()].pk for name in names))


def _log_event(report: InterferenceReport, actor: User, verb: str, **details: Any) -> None:
    whose = {"airport_id": report.airport_id, "licensee_id": report.station.licensee_id}
    log(actor, f"report.{verb}", report, **whose, **details)


def _mail_parties(report: InterferenceReport, actor: User, news: str, *paragraphs: str) -> None:
    station = report.station
    parties = {COORDINATORS: coordinators_of(report.airport_id)}
    if station.licensee:
        parties[station.licensee.name] = members_of(station.licensee)
    receiver = ", ".join(filter(None, [str(station.licensee or ""), f"{format_mhz(report.heard_on_hz)} MHz"]))
    opening = f"{news} by {actor.get_full_name() or actor.get_username()}: interference on {station} ({receiver})."
    queue_for_parties(
        parties,
        actor,
        f"[AFC {report.airport}] {news}: interference on {station}",
        "\n\n".join([opening, *paragraphs, absolute_url(report.get_absolute_url())]),
        about=report,
        reply_to=reply_address(report.airport_id),
    )
