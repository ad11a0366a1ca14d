"""Deletes old rounds, and the studies that newer ones have replaced and that nothing rests on."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import groupby

from django.utils import timezone

from analysis.studies.models import Study
from analysis.upkeep.models import RoundTurn, StudyRound
from sites.base.jobs.maintenance import delete_each, unheld
from sites.base.jobs.models import PENDING

KEPT_DONE = 2  # the latest, and the one before it to tell what is new
ROUTINE_KEPT_FOR = timedelta(minutes=10)  # someone may have its page open
ASKED_FOR_KEPT_FOR = timedelta(days=30)
ROUNDS_KEPT_FOR = timedelta(days=30)


def prune_studies() -> None:
    superseded = set(_superseded_ids())
    free = unheld(Study.objects.all()).values_list("pk", flat=True) if superseded else ()
    delete_each(Study, sorted(superseded.intersection(free)))


def prune_rounds() -> None:
    old = StudyRound.objects.filter(created_at__lt=timezone.now() - ROUNDS_KEPT_FOR)
    old.exclude(pk__in=RoundTurn.objects.pending().values("round")).delete()


def _superseded_ids() -> Iterator[int]:
    """A series is the studies of one airport as a whole, or of one revision of a proposal."""
    now = timezone.now()
    ended = Study.objects.exclude(status__in=PENDING).order_by("airport_id", "revision_id", "-pk")
    rows = ended.values_list("airport_id", "revision_id", "pk", "status", "requested_by", "finished_at", named=True)
    for (_, revision_id), group in groupby(rows, key=lambda row: (row.airport_id, row.revision_id)):
        series = list(group)
        if revision_id is not None:
            series.pop()  # what the applicant was told on submitting
        newer_done = 0
        for study in series:
            is_done = study.status == Study.Status.DONE
            kept_for = ASKED_FOR_KEPT_FOR if study.requested_by else ROUTINE_KEPT_FOR
            if newer_done >= (KEPT_DONE if is_done else 1) and (study.finished_at or now) < now - kept_for:
                yield study.pk
            newer_done += is_done
