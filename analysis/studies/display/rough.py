"""Rough positions in words, and where each is fixed."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.http import urlencode

from analysis.rf.inputs import Snapshot
from analysis.rf.results import StudyResult
from analysis.studies.display.wording import doubt_words
from analysis.studies.models import Study
from sites.people.access import Viewer, access_of


class PositionToFix(NamedTuple):
    name: str
    advice: str
    url: str = ""  # where this reader fixes it


def positions_to_fix(
    snapshot: Snapshot, result: StudyResult, study: Study | None = None, user: Viewer | None = None
) -> list[PositionToFix]:
    """Give it what the reader may see. With a study and its reader, each has a link if the reader can fix it."""
    stations = {station.name: station for station in snapshot.stations}
    found = []
    for station in (stations[name] for name in result.to_locate if name in stations):
        if not station.antenna.rough:  # a neighbour's place is withheld
            found.append(PositionToFix(station.name, "a neighbour's, for the coordinator to place."))
            continue
        advice = f"known only {doubt_words(station.antenna)}."
        if station.proposed:
            advice += " Give its exact position and height in the proposal."
        url = _url(station.name, station.proposed, study, user) if study and user else ""
        found.append(PositionToFix(station.name, advice, url))
    return found


def _url(name: str, is_proposed: bool, study: Study, user: Viewer) -> str:
    access, proposal = access_of(user), study.proposal
    coordinates = access.coordinates(study.airport_id)
    if is_proposed and proposal and proposal.is_waiting:
        may_revise = coordinates or access.speaks_for(proposal.licensee_id)
        return reverse("proposal-edit", args=[proposal.pk]) if may_revise else ""
    station = study.airport.transmitters.current().filter(name=name).first()
    if station and coordinates:
        return f"{reverse('placing', args=[study.airport.code])}?{urlencode({'station': station.pk})}"
    if station and station.state == station.State.ACTIVE and access.speaks_for(station.licensee_id):
        return f"{reverse('proposal-new')}?{urlencode({'airport': study.airport.code, 'change': str(station.pk)})}"
    return ""
