"""The job: plan the import, then keep the plan as a preview or apply it."""

import logging
import sqlite3
from collections.abc import Collection
from math import inf
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from sites.airports.models import Airport
from sites.airports.services import create_airport
from sites.airports.workflow import workflow
from sites.audit.log import event, log_all
from sites.base.jobs.runner import Progress
from sites.base.values.text import printable
from sites.errors import InputError
from sites.importing.listings.storage import save_listings
from sites.importing.models import Import
from sites.importing.plan import AirportPlan, Options, Plan
from sites.importing.plan.memory import contents_of, recall, remember, with_recalled
from sites.importing.plan.planner import plan_import
from sites.importing.plan.runways import save_runways
from sites.importing.rehearsal import Rehearsal
from sites.importing.report import Report, report_of
from sites.importing.worklists.storage import save_worklist
from sites.licensees.merging import remember_spellings
from sites.licensees.models import Licensee, OtherName
from sites.people.access import access_of
from sites.stations.models import stamp_on_commit
from sites.stations.services.inventory import save_stations

logger = logging.getLogger(__name__)
# Writing is one transaction, from inside which no progress can be shown.
PLANNING_SHARE_OF_APPLYING = 0.5
REHEARSED_FROM_ROWS = 5000  # fewer are written in about two seconds
ROWS_LIKE_AN_AIRPORT = 20  # what each airport's own queries cost


class Basis(NamedTuple):
    """What a write rests on, and must still hold when its rehearsal is carried over."""

    inventory_versions: dict[int, int]
    licensee_names: set[tuple[int, str]]


class Rehearsed(NamedTuple):
    rehearsal: Rehearsal
    basis: Basis


class Planned(NamedTuple):
    plan: Plan
    report: Report
    options: dict[str, Any]  # with those that were remembered
    memory: dict[str, Any]  # what to remember of the sheet, once it is applied
    rehearsed: Rehearsed | None = None


def compute(job: Import, progress: Progress) -> Planned:
    """Plan the import, writing nothing."""
    if job.actor and not access_of(job.actor).is_coordinator:
        raise InputError("Only a coordinator may import.")
    share = PLANNING_SHARE_OF_APPLYING if job.applying else 1
    data, options, remembered = bytes(job.content), job.options, job.summary.get("remembered")
    plan = plan_import(data, Options(**options), job.actor, lambda done: progress(done * share))
    may_recall = not job.summary and plan.options.use_remembered
    if may_recall and job.actor and (recalled := recall(data, plan.options, plan.table, job.actor)):
        options, remembered = with_recalled(options, recalled.options), recalled.summary
        plan = plan_import(data, Options(**options), job.actor)
    report = report_of(plan)
    report.summary["remembered"] = remembered if plan.options.use_remembered else None
    planned = Planned(plan, report, options, contents_of(plan, data) if job.applying else {})
    if job.applying and report.summary["digest"] == job.summary["digest"]:
        return planned._replace(rehearsed=rehearse(plan, job.actor, job.file_name, job.reason))
    return planned


def store(job: Import, outcome: Planned) -> None:
    """Apply the plan if that was asked and it is still what the preview showed. Otherwise keep it as the preview."""
    plan, report, job.options, memory, rehearsed = outcome
    if job.applying and report.summary["digest"] == job.summary["digest"]:
        try:
            apply_plan(job, plan, report, rehearsed)
        except IntegrityError:
            message = "Someone added the same licensee or airport meanwhile, so nothing was imported. Preview it again."
            raise InputError(message) from None
        if memory and job.actor:
            remember(memory, plan, job.actor, job.file_name)
        return
    job.summary, job.entries = report.summary | {"outdated": job.applying}, report.entries
    job.save(update_fields=["summary", "entries", "options"])


def refusal(summary: dict[str, Any], leave_out_bad_rows: bool) -> str:
    """Why a preview cannot be applied, if it cannot."""
    counts = summary["counts"]
    if summary["questions"]:
        return "Answer the questions first."
    if counts["bad_rows"] and not leave_out_bad_rows:
        rows = "1 row has" if counts["bad_rows"] == 1 else f"{counts['bad_rows']:,} rows have"
        return f"{rows} errors, so nothing was imported. Correct the file, or choose to leave out the bad rows."
    return ""


def rehearse(plan: Plan, actor: User | None, file_name: str, reason: str) -> Rehearsed | None:
    """Write a large plan to a copy of an SQLite database. None where it is to be written directly."""
    targets = _targets(plan)
    rows = sum(len(one.to_save) + len(one.listings) + len(one.worklist) + ROWS_LIKE_AN_AIRPORT for one in targets)
    # A proposal starts jobs and sends mail, which a copy must not.
    is_plain = not connection.in_atomic_block and not any(target.to_propose for target in targets)
    if connection.vendor != "sqlite" or rows < REHEARSED_FROM_ROWS or not is_plain:
        return None
    try:
        rehearsal = Rehearsal()
    except (OSError, sqlite3.Error) as error:
        logger.warning("The database could not be copied, so other writers wait for this import: %s", error)
        return None
    with rehearsal.as_database(), transaction.atomic():
        basis = _basis([target.airport.pk for target in targets])
        _write(plan, actor, file_name, _reason(file_name, reason))
        connection.run_on_commit.clear()  # stations get their time of change at the real commit, not at the copy's
    return Rehearsed(rehearsal, basis)


def _basis(airport_ids: Collection[int]) -> Basis:
    airports = Airport.objects.values_list("pk", "inventory_version")
    names = {*Licensee.objects.values_list("pk", "name"), *OtherName.objects.values_list("licensee", "name")}
    wanted = set(airport_ids)
    return Basis({pk: version for pk, version in airports if pk in wanted}, names)


def _targets(plan: Plan) -> list[AirportPlan]:
    # Whoever locks several airports does so first and in the order of their keys, so that none can deadlock.
    return sorted((target for target in plan.airports if target.has_work), key=lambda t: t.airport.pk or inf)


def _reason(file_name: str, given: str) -> str:
    return f"Import of {file_name}{f': {given}' if given else ''}"


def _write(plan: Plan, actor: User | None, file_name: str, reason: str) -> list[dict[str, str]]:
    """Write the plan's rows. Returns the proposals that were made."""
    targets, proposals = _targets(plan), []
    airports = [_locked(target, actor) for target in targets]
    for target, airport in zip(targets, airports, strict=True):
        if target.runways:
            save_runways(airport, target)
        if target.to_save:
            save_stations(airport, target.to_save, actor=actor, reason=reason)
        save_listings(airport, target.listings)
        if target.to_propose:
            made = workflow().propose_imported(airport, target.to_propose, actor)
            proposals += [{"title": title, "page": path} for title, path in made]
        save_worklist(airport, target.worklist, file_name, actor, reason)
    return proposals


@transaction.atomic
def apply_plan(job: Import, plan: Plan, report: Report, rehearsed: Rehearsed | None = None) -> None:
    """Carry a plan out: all of it, or none."""
    summary, entries = report
    reason = _reason(job.file_name, job.reason)
    if rehearsed is None:
        summary["proposals"] += _write(plan, job.actor, job.file_name, reason)
    else:
        _carry_over(rehearsed)
    log_all(
        event(job.actor, "import.applied", job, airport_id=target.airport.pk, after=_written(target), reason=reason)
        for target in _targets(plan)
    )
    remember_spellings({line.name: line.answer for line in plan.spellings if line.answer}, job.actor, reason)
    job.summary, job.entries, job.content, job.applied_at = summary, entries, b"", timezone.now()
    job.save(update_fields=["summary", "entries", "content", "applied_at"])


def _written(target: AirportPlan) -> dict[str, int]:
    return {"stations": len(target.to_save), "proposed": len(target.to_propose), "runways": len(target.runways)}


def _carry_over(rehearsed: Rehearsed) -> None:
    overtaken = InputError("The inventory was changed during the import, so nothing was imported. Preview it again.")
    if _basis(rehearsed.basis.inventory_versions) != rehearsed.basis:
        raise overtaken
    try:
        rehearsed.rehearsal.carry_over()
    except IntegrityError:
        raise overtaken from None
    stamp_on_commit()


def apply_at_once(
    plan: Plan, report: Report, file_name: str, size_bytes: int, actor: User | None = None, reason: str = ""
) -> Import:
    """Apply a plan in this process, with no stored preview and no worker."""
    file_name = printable(file_name)[:255]
    rehearsed = rehearse(plan, actor, file_name, reason)
    with transaction.atomic():
        job = Import.objects.create(
            actor=actor,
            file_name=file_name,
            size_bytes=size_bytes,
            reason=reason,
            applying=True,
            status=Import.Status.DONE,
            progress=1,
            finished_at=timezone.now(),
        )
        apply_plan(job, plan, report, rehearsed)
    return job


def _locked(target: AirportPlan, actor: User | None) -> Airport:
    airport = target.airport
    if airport.pk is None:
        target.airport = create_airport(airport.code, actor)
        return target.airport
    planned_version = airport.inventory_version
    airport.lock()
    if airport.inventory_version != planned_version:
        raise InputError(f"{airport.code} was changed during the import, so nothing was imported. Preview it again.")
    return airport
