"""Studying again what has gone stale."""

import logging
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from analysis.studies.models import Study
from analysis.studies.requesting import study_airport
from sites.errors import InputError
from sites.models import Airport, Transmitter

logger = logging.getLogger(__name__)


def stale_airports() -> QuerySet[Airport]:
    """Those with something to study, or a study to replace, and no study of their present inventory."""
    studies = Study.objects.filter(airport=OuterRef("pk"), proposal=None)
    current = studies.filter(inventory_version=OuterRef("inventory_version"))
    stations = Transmitter.objects.filter(airport=OuterRef("pk"))
    return Airport.objects.filter(~Exists(current)).filter(Exists(studies) | Exists(stations))


def study_stale_airports() -> None:
    quiet = stale_airports().filter(
        inventory_changed_at__lte=timezone.now() - timedelta(seconds=settings.AFC_QUIET_SECONDS)
    )
    for airport in quiet.order_by("-inventory_changed_at")[:20]:
        try:
            with transaction.atomic():
                airport.lock()
                if quiet.filter(pk=airport.pk).exists():  # another sweeper may have been first
                    study_airport(airport, lane=Study.Lane.BATCH)
        except InputError as error:
            logger.warning("%s cannot be studied: %s", airport, error)
