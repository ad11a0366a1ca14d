"""Decides how much of a study a user may see."""

from collections.abc import Iterable

from django.db.models import Q

from analysis.channels.access import Sight
from analysis.rf.inputs import Snapshot
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.models import Study
from sites.models import Airport, Licensee, Transmitter
from sites.people.access import Viewer, access_of


def disclosure_at(user: Viewer, airport: Airport, snapshot: Snapshot) -> Disclosure:
    """What a user may see of a snapshot that was taken just now."""
    licensees = None if access_of(user).oversees(airport.pk) else _licensee_names(user)
    return Disclosure(snapshot, licensees, _in_sight(airport.pk), Sight(user).warnings)


def disclosure_of(user: Viewer, study: Study) -> Disclosure:
    """What a user may see of a stored study."""
    access, elsewhere = access_of(user), Sight(user).warnings
    if access.oversees(study.airport_id):
        return Disclosure(study.snapshot, None, elsewhere=elsewhere)
    if study.revision and study.proposal and access.speaks_for(study.proposal.licensee_id):
        # The snapshot holds the name that the applicant had then, which may have changed since.
        submitted = {row.get("name") for row in study.revision.stations}
        former = {station.licensee for station in study.snapshot.stations if station.name in submitted}
        return Disclosure(study.snapshot, _licensee_names(user) | former, _in_sight(study.airport_id), elsewhere)
    return Disclosure(study.snapshot, _licensee_names(user), _in_sight(study.airport_id), elsewhere)


def standing_stations(airport_id: int, **filters: bool) -> Iterable[str]:
    """Names the stations that are built and in service. One that is only approved is not."""
    standing = Transmitter.objects.filter(airport=airport_id, state=Transmitter.State.ACTIVE, **filters)
    return standing.values_list("name", flat=True)


def _in_sight(airport_id: int) -> Iterable[str]:
    """Today's setting holds for an old study too."""
    return standing_stations(airport_id, airport__shows_nearby_antennas=True)


def _licensee_names(user: Viewer) -> set[str]:
    """With those of the licensees that were merged into the user's, which older snapshots hold."""
    own = access_of(user).licensee_ids
    return set(Licensee.with_merged.filter(Q(pk__in=own) | Q(merged_into__in=own)).values_list("name", flat=True))
