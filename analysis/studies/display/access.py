"""Decides how much of a study a user may see."""

from analysis.rf.inputs import Snapshot
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.models import Study
from sites.models import Airport, Licensee
from sites.people.access import Viewer, access_of


def disclosure_at(user: Viewer, airport: Airport, snapshot: Snapshot) -> Disclosure:
    """What a user may see of a snapshot that was taken just now."""
    return Disclosure(snapshot, None if access_of(user).oversees(airport.pk) else _licensee_names(user))


def disclosure_of(user: Viewer, study: Study) -> Disclosure:
    """What a user may see of a stored study."""
    access = access_of(user)
    if access.oversees(study.airport_id):
        return Disclosure(study.snapshot, None)
    if study.revision and study.proposal and access.speaks_for(study.proposal.licensee_id):
        # The snapshot holds the name that the applicant had then, which may have changed since.
        submitted = {row.get("name") for row in study.revision.stations}
        former = {station.licensee for station in study.snapshot.stations if station.name in submitted}
        return Disclosure(study.snapshot, _licensee_names(user) | former)
    return Disclosure(study.snapshot, _licensee_names(user))


def _licensee_names(user: Viewer) -> set[str]:
    return set(Licensee.objects.filter(pk__in=access_of(user).licensee_ids).values_list("name", flat=True))
