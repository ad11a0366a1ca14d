"""Stating work that was built otherwise than approved, studying it, and making it the proposal's last revision."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.access import require_party
from analysis.proposals.assessment.acceptances import accept_findings
from analysis.proposals.assessment.as_built import AsBuilt, worse_conflicts
from analysis.proposals.contents import Contents
from analysis.proposals.contents.as_built import (
    EQUIPMENT_COLUMNS,
    FITTING_COLUMNS,
    built_contents,
    built_differences,
    built_snapshot,
    check_built,
    columns_to_state,
    fitting_between,
    open_work,
)
from analysis.proposals.contents.differences import changed_columns, rebased
from analysis.proposals.contents.inventory import Inventory, real_name
from analysis.proposals.models import Inspection, Proposal, Reservation, Revision
from analysis.proposals.services.actions import lock_for_change, lock_proposal, log_event
from analysis.proposals.services.correspondence import tell_parties, write_to_neighbour
from analysis.proposals.services.studies import failed_study
from analysis.proposals.wording import fitting_words, refusal_text
from analysis.studies.display.receivers import receiver_lines
from analysis.studies.models import Study
from analysis.studies.results.storage import load_conflicts
from analysis.studies.services import queue_study
from sites.base.values.text import quoted
from sites.base.versions import Seen
from sites.errors import FieldErrors, InputError
from sites.models import Licensee
from sites.stations.fields import ANTENNA_COLUMNS, HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS
from sites.stations.rows import from_row, to_row
from sites.stations.services.stations import with_one_position

Action = Reservation.Action
# A group of which one column differs is kept whole, so that no later edit mixes two positions.
_GROUPS = (
    POSITION_COLUMNS,
    HEIGHT_COLUMNS,
    PLACE_COLUMNS,
    *((one,) for one in (*EQUIPMENT_COLUMNS, "im_attenuation_db")),
)


def work_key(reservation: Reservation) -> str:
    """The key of the checklist item that confirms this work."""
    return f"station.{reservation.station_id}.as-approved"


@transaction.atomic
def state_as_built(
    proposal: Proposal, station: str, typed: Mapping[str, Any] | None, *, actor: User, seen: Seen = None
) -> None:
    """Lay these columns over a station's work as stated so far, and study it. None says that it is as approved."""
    require_party(actor, proposal)
    lock_for_change(proposal, [Proposal.State.APPROVED], to_be="stated as built", seen=seen)
    inventory = Inventory(proposal.airport)
    work, record = open_work(proposal, inventory), inventory.find(station)
    if record is None or record.name not in work or not (allowed := columns_to_state(work[record.name])):
        raise FieldErrors({"station": f"This proposal adds, changes or fits no station named {quoted(station)}."})
    if others := [column for column in typed or () if column not in allowed]:
        raise FieldErrors(dict.fromkeys(others, "This cannot differ from the approval. It takes another proposal."))
    contents, name = built_contents(proposal, inventory), record.name
    try:
        if work[name].action == Action.FIT:
            stated = {name: _built_fitting(proposal, contents, work[name], name, typed)}
        else:
            stated = _built_columns(proposal, inventory, contents, name, typed)
    except FieldErrors as error:  # its paths number rows that the sender never saw
        raise FieldErrors({path.partition(".")[2] or "station": text for path, text in error.errors.items()}) from None
    _store(proposal, [(work[name], built) for name, built in stated.items() if built != work[name].built], actor)


def _built_fitting(
    proposal: Proposal, contents: Contents, reservation: Reservation, name: str, typed: Mapping[str, Any] | None
) -> dict[str, str]:
    if typed is None:
        return {}
    approved = fitting_between(reservation.before, reservation.after)
    fitting = {**(reservation.built or approved), **typed}
    if any(fitting.values()):
        fitting = check_built(proposal, replace(contents, fittings=[{"station": name, **fitting}])).fittings[0]
    built = {column: fitting[column] or "" for column in FITTING_COLUMNS}
    return {} if built == approved else built


def _built_columns(
    proposal: Proposal, inventory: Inventory, contents: Contents, name: str, typed: Mapping[str, Any] | None
) -> dict[str, dict[str, Any]]:
    """By station, the columns that differ from the approval. The other radios on its antenna move with it."""
    rows = {row["name"]: dict(row) for row in contents.stations}
    approved = {
        other: rebased(one.before, one.after, to_row(inventory.records[other]))
        for other, one in open_work(proposal, inventory).items()
    }
    row = approved[name] if typed is None else with_one_position(rows[name], typed)
    # The approved IM attenuation came from the approved radio's data sheet.
    is_same_model = approved[name]["radio_model"] in ("", row["radio_model"])
    is_same_radio = is_same_model and approved[name]["radio"] == (row["radio"] or "")
    rows[name] = row | {"im_attenuation_db": approved[name]["im_attenuation_db"] if is_same_radio else None}
    sharers = [other for other in rows if rows[other]["antenna"] == row["antenna"]]
    for other in sharers:
        rows[other] |= {column: row[column] for column in ANTENNA_COLUMNS}
    checked = check_built(proposal, replace(contents, stations=list(rows.values())))
    stated = {}
    for record in (record for record in checked.records if record.name in sharers):
        if record.rough and not from_row(approved[record.name]).rough:
            raise FieldErrors({"stations.latitude": "Give the antenna's exact position and its height."})
        built = to_row(record)
        differing = set(changed_columns(approved[record.name], built))
        stated[record.name] = {one: built[one] for group in _GROUPS if differing & set(group) for one in group}
    return stated


def _store(proposal: Proposal, stated: list[tuple[Reservation, dict[str, Any]]], actor: User) -> None:
    inspection, _ = Inspection.objects.get_or_create(proposal=proposal)
    before = difference_lines(proposal)
    for reservation, built in stated:
        reservation.built = built
        reservation.save(update_fields=["built"])
        for answers in inspection.answers, inspection.installer_answers:  # they confirmed other figures
            answers.pop(work_key(reservation), None)
    after = difference_lines(proposal)
    if stated or (inspection.study and inspection.study.status == Study.Status.FAILED):
        differs = any(one.built for one in proposal.reservations.all())
        inspection.study = _queue_study(proposal, actor) if differs else None
    inspection.save()
    if stated:
        log_event(proposal, actor, "proposal.stated_as_built", before={"as_built": before}, after={"as_built": after})
    if stated and inspection.ready_at:
        tell_parties(proposal, actor, "Figures as built have changed", "\n".join(after) or "It is all as approved.")


def difference_lines(proposal: Proposal) -> list[str]:
    """Word each difference, like "Ramp: Power 10 W (approved: 5 W)"."""
    return [
        f"{work.after['name']}: {one.label} {one.after or 'none'} (approved: {one.before or 'none'})"
        for work in proposal.reservations.all()
        for one in built_differences(work)
    ]


def _queue_study(proposal: Proposal, actor: User | None) -> Study:
    try:
        return queue_study(proposal.airport, built_snapshot(proposal), revision=proposal.revision, actor=actor)
    except InputError as error:
        return failed_study(proposal, f"It no longer fits the inventory. {refusal_text(error)}")


def restudy_as_built(proposal: Proposal) -> None:
    """Study the work as built again, if the airport has changed since its last study."""
    open_ones = Inspection.objects.filter(proposal=proposal, proposal__state=Proposal.State.APPROVED)
    if not open_ones.filter(study__inventory_version__lt=proposal.airport.inventory_version).exists():
        return
    with transaction.atomic():
        lock_proposal(proposal)
        if open_ones.filter(study__inventory_version__lt=proposal.airport.inventory_version).exists():
            open_ones.update(study=_queue_study(proposal, None))


def adopt_as_built(proposal: Proposal, as_built: AsBuilt, reason: str, actor: User) -> None:
    """Make what was built a locked proposal's last revision, so that its page, papers and API tell what stands."""
    study, work = as_built.study, list(proposal.reservations.select_related("station__licensee"))
    _tell_neighbours(proposal, study, work)
    if as_built.objections:
        accept_findings(proposal, study, reason, actor)
    built = {one.after["name"]: one.built for one in work}
    revision = Revision.objects.get(pk=proposal.current_revision.pk)
    revision.pk, revision.number, revision.notices = None, revision.number + 1, []
    revision.note, revision.study, revision.created_by = "As built.", study, actor
    revision.stations = [row | built.get(row["name"], {}) for row in revision.stations]
    fittings = (fitting | built.get(fitting["station"], {}) for fitting in revision.fittings)
    revision.fittings = [fitting for fitting in fittings if fitting_words(fitting)]
    revision.assumed = {
        name: [column for column in columns if column not in built.get(name, {})]
        for name, columns in revision.assumed.items()
    }
    revision.save()
    Study.objects.filter(pk=study.pk).update(revision=revision)
    study.revision = revision
    proposal.revision, proposal.study = revision, study


def _tell_neighbours(proposal: Proposal, study: Study, work: list[Reservation]) -> None:
    """Write to each neighbour that is worse off than under the approval, or whose station got other work."""
    owners = {station.name: station.licensee for station in study.snapshot.stations}
    victims = {finding.victim for finding in worse_conflicts(study)}
    news: dict[str, list[str]] = {}
    for line in receiver_lines(study.snapshot, load_conflicts(study)):
        if line.station in victims and line.station in owners:
            news.setdefault(owners[line.station], []).append(f"- {real_name(line.station)}: {line.sentence}.")
    for one in work:
        if one.action == Action.FIT and one.built and one.station.licensee:
            fitted = fitting_words(one.built) or "nothing"
            news.setdefault(one.station.licensee.name, []).append(f"- {one.station} was given {fitted}.")
    airport = proposal.airport
    opening = (
        f"Work for {proposal.licensee} at {airport.name} ({airport}) was built otherwise than approved, and the "
        "coordinator has passed it. For your stations this means:"
    )
    for licensee in Licensee.objects.filter(name__in=news).exclude(pk=proposal.licensee_id):
        subject, body = f"[AFC {airport}] Work as built affects your stations", [opening, *news[licensee.name]]
        write_to_neighbour(proposal, licensee, subject, "\n".join(body))
