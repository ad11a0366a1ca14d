"""The job: plan the import, then keep the plan as a preview or apply it."""

from math import inf
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils import timezone

from sites.airports.models import Airport
from sites.airports.services import create_airport
from sites.airports.workflow import workflow
from sites.audit.log import log
from sites.base.jobs.runner import Progress
from sites.base.values.text import printable
from sites.errors import InputError
from sites.importing.listings.storage import save_listings
from sites.importing.models import Import
from sites.importing.plan import AirportPlan, Options, Plan
from sites.importing.plan.memory import contents_of, recall, remember, with_recalled
from sites.importing.plan.planner import plan_import
from sites.importing.plan.runways import save_runways
from sites.importing.report import Report, report_of
from sites.importing.worklists.storage import save_worklist
from sites.licensees.merging import remember_spellings
from sites.people.access import access_of
from sites.stations.services.inventory import save_stations

# Writing is one transaction, from inside which no progress can be shown.
PLANNING_SHARE_OF_APPLYING = 0.5


class Planned(NamedTuple):
    plan: Plan
    report: Report
    options: dict[str, Any]  # with those that were remembered
    memory: dict[str, Any]  # what to remember of the sheet, once it is applied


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
    return Planned(plan, report, options, contents_of(plan, data) if job.applying else {})


def store(job: Import, outcome: Planned) -> None:
    """Apply the plan if that was asked and it is still what the preview showed. Otherwise keep it as the preview."""
    plan, report, job.options, memory = outcome
    if job.applying and report.summary["digest"] == job.summary["digest"]:
        try:
            apply_plan(job, plan, report)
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


@transaction.atomic
def apply_plan(job: Import, plan: Plan, report: Report) -> None:
    """Carry a plan out: all of it, or none."""
    summary, entries = report
    reason = f"Import of {job.file_name}{f': {job.reason}' if job.reason else ''}"
    # Whoever locks several airports does so first and in the order of their keys, so that none can deadlock.
    targets = sorted((target for target in plan.airports if target.has_work), key=lambda t: t.airport.pk or inf)
    airports = [_locked(target, job.actor) for target in targets]
    for target, airport in zip(targets, airports, strict=True):
        if target.runways:
            save_runways(airport, target)
        if target.to_save:
            save_stations(airport, target.to_save, actor=job.actor, reason=reason)
        save_listings(airport, target.listings)
        if target.to_propose:
            made = workflow().propose_imported(airport, target.to_propose, job.actor)
            summary["proposals"] += [{"title": title, "page": path} for title, path in made]
        save_worklist(airport, target.worklist, job.file_name, job.actor, reason)
        written = {"stations": len(target.to_save), "proposed": len(target.to_propose), "runways": len(target.runways)}
        log(job.actor, "import.applied", job, airport_id=airport.pk, after=written, reason=reason)
    remember_spellings({line.name: line.answer for line in plan.spellings if line.answer}, job.actor, reason)
    job.summary, job.entries, job.content, job.applied_at = summary, entries, b"", timezone.now()
    job.save(update_fields=["summary", "entries", "content", "applied_at"])


@transaction.atomic
def apply_at_once(
    plan: Plan, report: Report, file_name: str, size_bytes: int, actor: User | None = None, reason: str = ""
) -> Import:
    """Apply a plan in this process, with no stored preview and no worker."""
    job = Import.objects.create(
        actor=actor,
        file_name=printable(file_name)[:255],
        size_bytes=size_bytes,
        reason=reason,
        applying=True,
        status=Import.Status.DONE,
        progress=1,
        finished_at=timezone.now(),
    )
    apply_plan(job, plan, report)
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
