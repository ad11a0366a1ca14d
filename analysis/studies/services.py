"""Takes an airport's snapshot, queues studies, and finds the latest."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.channels.users import warnings_today, with_other_airports
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Criteria, LeftOutRow, RetiredAntenna, Snapshot, Station
from analysis.rf.study.reuse import reuse_warnings
from analysis.studies.memory import input_key
from analysis.studies.models import Study
from analysis.studies.roofs import roofs_under
from analysis.studies.snapshots import antennas_on_roofs, engine_pair, engine_unusual, placed_stations
from sites import models
from sites.base.jobs.models import PENDING
from sites.base.jobs.queue import enqueue
from sites.base.json_codec import to_json
from sites.base.memory import ROW_BYTES, Identities, keep, kept
from sites.equipment.catalogue import Catalogue
from sites.equipment.models import stored_catalogue
from sites.errors import InputError
from sites.models import Airport
from sites.stations.fields import StationData
from sites.stations.places import Places
from sites.stations.services.inventory import current_stations

if TYPE_CHECKING:
    from analysis.proposals.models import Revision


def queue_study(
    airport: Airport,
    snapshot: Snapshot,
    *,
    revision: "Revision | None" = None,
    actor: User | None = None,
    lane: str = Study.Lane.INTERACTIVE,
) -> Study:
    """Store a snapshot that was taken under `airport.lock()` in this transaction, and queue its study.

    The stations at other airports that matter to it are added here, so that every stored study holds them.
    """
    stamp = Airport.objects.stamp()
    snapshot = with_other_airports(airport, snapshot, stamp=stamp)
    study = Study(
        airport=airport,
        proposal=revision.proposal if revision else None,
        revision=revision,
        requested_by=actor,
        inventory_version=airport.inventory_version,
        lane=lane,
    )
    enqueue(study)
    study.store_snapshot(snapshot)
    keep((other_airports_changed, input_key(study), stamp), False, 0)  # it holds them as they are at this stamp
    return study


@transaction.atomic
def study_airport(airport: Airport, *, actor: User | None = None, lane: str = Study.Lane.INTERACTIVE) -> Study:
    """Queue a study of the whole airport, unless one of this very inventory is waiting already."""
    airport.lock()
    pending = airport.studies.of_whole_airports().filter(status__in=PENDING, lane=lane)
    waiting = pending.filter(inventory_version=airport.inventory_version).first()
    return waiting or queue_study(airport, airport_snapshot(airport), actor=actor, lane=lane)


def other_airports_changed(study: Study) -> bool:
    """Whether a study that is otherwise current would today give other warnings of its channels at other airports.

    A change there does not make a study stale, or each edit would hold up approvals for 900 NM around.
    """
    if not study.is_done or study.is_stale or (study.proposal and not study.proposal.is_waiting):
        return False

    def compare() -> bool:
        return warnings_today(study.airport, study.snapshot) != reuse_warnings(study.snapshot)

    # The stamp is read first, so that the answer is never older than its key.
    return kept((other_airports_changed, input_key(study), Airport.objects.stamp()), compare, lambda _: 0)


def latest_study(airport: Airport) -> Study | None:
    """The newest study of the whole airport that has a result."""
    return airport.studies.of_whole_airports().done().order_by("pk").last()


def latest_attempt(airport: Airport) -> Study | None:
    """The newest study of the whole airport, whatever became of it."""
    return airport.studies.of_whole_airports().order_by("pk").last()


def airport_snapshot(airport: models.Airport) -> Snapshot:
    """The engine's input for an airport. Hold `airport.lock()` where it must match `inventory_version`."""
    return snapshot_of_records(airport, current_stations(airport), stored_catalogue())


def snapshot_of_records(airport: models.Airport, records: Iterable[StationData], catalogue: Catalogue) -> Snapshot:
    """The engine's input for an airport, with these stations in place of its inventory."""
    records = list(records)
    unusual = engine_unusual(records, airport.origin, airport.elevation_ft)
    return replace(snapshot_less_unusual(airport, records, catalogue), unusual=unusual)


def snapshot_less_unusual(airport: models.Airport, records: Iterable[StationData], catalogue: Catalogue) -> Snapshot:
    """For a caller that changes the stations, and then finds the unusual figures among them itself."""
    pairs = models.AntennaPair.objects.filter(
        antenna_a__airport=airport, antenna_a__removed_on=None, antenna_b__removed_on=None
    ).select_related("antenna_a", "antenna_b")
    retired = dict(airport.antennas.retired().values_list("name", "transmitters__licensee__name"))
    stations = _standing_stations(airport, list(records), catalogue)
    left_out = models.LeftOutRow.objects.filter(airport=airport).missing_from_studies().order_by("pk")
    listed = models.Listing.objects.filter(airport=airport).missing_from_studies().order_by("pk")
    marks = models.UnplacedMark.objects.filter(station__airport=airport).in_force()
    return Snapshot(
        airport=airport.code,
        stations=stations,
        pairs=tuple(engine_pair(pair.antenna_a.name, pair.antenna_b.name, pair) for pair in pairs),
        criteria=Criteria(**airport.criteria),
        retired_antennas=tuple(RetiredAntenna(name=name, licensee=owner or "") for name, owner in retired.items()),
        taken_on=timezone.localdate(),
        roofs=roofs_under(airport, (station for station in stations if station.proposed)),
        left_out=(
            *(LeftOutRow(channels=tuple(map(tuple, row))) for row in left_out.values_list("channels", flat=True)),
            *(LeftOutRow(channels=listing.channels) for listing in listed),
        ),
        excused=tuple(sorted(marks.values_list("station__name", flat=True))),
    )


def _standing_stations(airport: Airport, records: list[StationData], catalogue: Catalogue) -> tuple[Station, ...]:
    """Kept by all that they are made of, and not by the airport's version, so that no study can get old ones."""
    on_roofs, origin = antennas_on_roofs(records, Places(airport)), airport.origin
    equipment = to_json([catalogue.radios, catalogue.filters, catalogue.cables])
    key = placed_stations, Identities(records), on_roofs, equipment, origin
    size_bytes = len(equipment) + 2 * ROW_BYTES * len(records)
    return kept(key, lambda: placed_stations(records, on_roofs, catalogue, origin), lambda _: size_bytes)


@contextmanager
def as_input_error() -> Iterator[None]:
    """Turns the engine's refusal into an InputError, which a page shows and a job fails with."""
    try:
        yield
    except StudyError as error:
        raise InputError(str(error)) from error
