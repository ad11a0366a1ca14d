"""Asking for a study."""

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.models import Revision
from analysis.rf.inputs import Snapshot
from analysis.rf.serial import snapshot_to_json
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.inventory import airport_snapshot
from analysis.studies.models import Study, StudyDetail
from sites.base.jobs.models import PENDING
from sites.base.jobs.queue import enqueue
from sites.models import Airport


def queue_study(
    airport: Airport,
    snapshot: Snapshot,
    *,
    revision: Revision | None = None,
    actor: User | None = None,
    lane: str = Study.Lane.INTERACTIVE,
) -> Study:
    """Store a snapshot that was taken under `airport.lock()` in this transaction, and queue its study."""
    study = Study.objects.create(
        airport=airport,
        proposal=revision.proposal if revision else None,
        revision=revision,
        requested_by=actor,
        inventory_version=airport.inventory_version,
        lane=lane,
    )
    StudyDetail.objects.create(study=study, snapshot=snapshot_to_json(snapshot), engine_version=ENGINE_VERSION)
    enqueue(study)
    return study


@transaction.atomic
def study_airport(airport: Airport, *, actor: User | None = None, lane: str = Study.Lane.INTERACTIVE) -> Study:
    """Queue a study of the whole airport, unless one of this very inventory is waiting already."""
    airport.lock()
    waiting = airport.studies.filter(
        proposal=None,
        inventory_version=airport.inventory_version,
        status__in=PENDING,
        lane=lane,
    ).first()
    return waiting or queue_study(airport, airport_snapshot(airport), actor=actor, lane=lane)


def latest_study(airport: Airport) -> Study | None:
    """The newest study of the whole airport that has a result."""
    return airport.studies.of_whole_airports().done().select_related("detail").order_by("pk").last()


def latest_attempt(airport: Airport) -> Study | None:
    """The newest study of the whole airport, whatever became of it."""
    return airport.studies.of_whole_airports().order_by("pk").last()
