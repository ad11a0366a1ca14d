"""Steps for the tests of accepted conflicts."""

from datetime import timedelta

from django.utils import timezone

from analysis.baseline.services import accept_conflicts
from analysis.baseline.standing import standing_of
from analysis.studies.models import Study, StudyDetail
from sites.base.memory import forget_all
from tests.studies.build import row

# A receiver beside 22 transmitters, which is two more than a list keeps.
LISTENER = row("L", "136.900", 9000, role="receiver", power_w="")
NOISY = [row(f"T{n}", "136.500", 9000, 61 + n, licensee=f"Tenant {n}", role="transmitter") for n in range(22)]


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def accept(user, study, findings=None, reason="Nobody has complained."):
    return accept_conflicts(user, study, findings, reason, in_days(90))


def open_at(study):
    return "".join(sorted(one.victim for one in standing_of(study).open))


def as_of_engine_1(study):
    """Leaves a study as the release stored it: with no excess, no receivers and nothing combined."""
    study.findings.filter(mechanism="combined").delete()
    for rank, finding in enumerate(study.findings.order_by("rank"), start=1):
        study.findings.filter(pk=finding.pk).update(rank=rank, excess_db=None)
    count = study.findings.conflicts().count()
    Study.objects.filter(pk=study.pk).update(conflict_count=count, worst_excess_db=None, longest_s_per_hour=None)
    outcome = {name: study.detail.outcome[name] for name in ("cuts", "unlocated", "notes", "since")}
    StudyDetail.objects.filter(study=study).update(engine_version="1.0", outcome=outcome)
    forget_all()
    return Study.objects.get(pk=study.pk)
