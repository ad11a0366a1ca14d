"""The job: plan the import, then keep the plan as a preview or apply it."""

from django.db import IntegrityError

from sites.base.jobs.running import Progress
from sites.errors import InputError
from sites.importing.applying import apply_plan
from sites.importing.models import Import
from sites.importing.plan import Options, Plan
from sites.importing.planning import plan_import
from sites.importing.report import Report, report_of
from sites.people.access import access_of

# Writing is one transaction, from inside which no progress can be shown.
PLANNING_SHARE_OF_APPLYING = 0.5


def compute(job: Import, progress: Progress) -> tuple[Plan, Report]:
    if job.actor and not access_of(job.actor).is_coordinator:
        raise InputError("Only a coordinator may import.")
    share = PLANNING_SHARE_OF_APPLYING if job.applying else 1
    plan = plan_import(bytes(job.content), Options(**job.options), job.actor, lambda done: progress(done * share))
    return plan, report_of(plan)


def store(job: Import, outcome: tuple[Plan, Report]) -> None:
    plan, report = outcome
    if job.applying and report.summary["digest"] == job.summary["digest"]:
        try:
            apply_plan(job, plan, report)
        except IntegrityError:
            message = "Someone added the same licensee or airport meanwhile, so nothing was imported. Preview it again."
            raise InputError(message) from None
        return
    job.summary, job.entries = report.summary | {"outdated": job.applying}, report.entries
    job.save(update_fields=["summary", "entries"])
