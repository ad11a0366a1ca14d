"""Queues the routine studies: of stale proposals, of stale airports, and rounds of all airports."""

import logging
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from analysis.proposals.services.studies import restudy_if_stale, stale_proposals
from analysis.rf.inputs import Snapshot
from analysis.studies.models import Study
from analysis.studies.services import queue_study, study_airport
from analysis.upkeep.models import RoundTurn, StudyRound
from sites.base.jobs.models import PENDING, Job
from sites.base.jobs.runner import crash_reason, fail
from sites.base.prepared import fixed
from sites.errors import InputError
from sites.models import Airport, Transmitter
from sites.people.access import access_of, require

logger = logging.getLogger(__name__)
QUEUED_AT_ONCE = 20
# So few come of someone's own edits, and they are watching. More come of an import or a change to the catalogue.
WATCHED_AIRPORTS = 2
WATCHED_PROPOSALS = 10


def airports_to_study() -> QuerySet[Airport]:
    """The airports with a station, or with a study from when they had one."""
    return Airport.objects.filter(_has_something_to_study())


@fixed
def _has_something_to_study() -> Q:
    return Q(Exists(_studies())) | Q(Exists(Transmitter.objects.filter(airport=OuterRef("pk"))))


@fixed
def _lacks_a_current_study() -> Q:
    return ~Q(Exists(_studies().filter(inventory_version=OuterRef("inventory_version"))))


def study_stale_airports() -> None:
    """Queues a study of each stale airport whose edits have paused."""
    quiet_since = timezone.now() - timedelta(seconds=settings.AFC_QUIET_SECONDS)
    stale = airports_to_study().filter(_lacks_a_current_study(), inventory_changed_at__lte=quiet_since)
    airports = list(stale.order_by("-inventory_changed_at", "pk")[:QUEUED_AT_ONCE])
    lane = Study.Lane.INTERACTIVE if len(airports) <= WATCHED_AIRPORTS else Study.Lane.BATCH
    for airport in airports:
        with transaction.atomic():
            # A locked airport is being changed again, or is in another sweeper's hands.
            free = Airport.objects.select_for_update(no_key=True, skip_locked=True).filter(pk=airport.pk)
            if free.first() and stale.filter(pk=airport.pk).exists():
                routine_study(airport, lane)


def study_stale_proposals() -> None:
    """Studies stale proposals again. One whose last study has not ended waits, so that edits queue no pile."""
    stale = stale_proposals().exclude(study__status__in=PENDING)
    proposals = list(stale.select_related("airport").order_by("-airport__inventory_changed_at")[:QUEUED_AT_ONCE])
    lane = Study.Lane.INTERACTIVE if len(proposals) <= WATCHED_PROPOSALS else Study.Lane.BATCH
    for proposal in proposals:
        try:
            restudy_if_stale(proposal, lane=lane)
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            logger.exception("Proposal %s could not be studied again", proposal.pk)


@transaction.atomic
def routine_study(airport: Airport, lane: str) -> Study:
    """Queues an airport's study. If no snapshot can be taken it is stored as failed, so it is seen and not retried."""
    try:
        return study_airport(airport, lane=lane)
    except (OperationalError, InterfaceError):
        raise
    except InputError as error:
        reason = str(error)
    except Exception as error:
        logger.exception("No snapshot of %s could be taken", airport)
        reason = crash_reason(error)
    study = queue_study(airport, Snapshot(airport=airport.code, stations=()), lane=lane)
    fail(Study.objects.filter(pk=study.pk), reason)
    return study


def _studies() -> QuerySet[Study]:
    return Study.objects.filter(airport=OuterRef("pk"), proposal=None)


@transaction.atomic
def start_round(actor: User | None) -> StudyRound:
    """Starts a round of the actor's airports, or with no actor of all. One of theirs under way is given instead."""
    airports = airports_to_study()
    if actor is not None:
        access = access_of(actor)
        require(access.is_coordinator, "Only a coordinator may study airports again.")
        User.objects.select_for_update(no_key=True).get(pk=actor.pk)  # so a double click starts one round
        if not access.is_administrator:
            airports = airports.filter(pk__in=access.coordinated_airport_ids)
    latest = StudyRound.objects.filter(requested_by=actor).order_by("pk").last()
    if latest and latest.is_pending:
        return latest
    airport_ids = list(airports.values_list("pk", flat=True))
    study_round = StudyRound.objects.create(requested_by=actor, airport_count=len(airport_ids))
    # The sweeper sends them, so the request does not wait on the broker a thousand times.
    turns = (RoundTurn(round=study_round, airport_id=pk, lane=Job.Lane.BATCH) for pk in airport_ids)
    RoundTurn.objects.bulk_create(turns, batch_size=500)
    return study_round
