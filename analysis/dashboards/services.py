"""Looks up, for one user, what the search box matches and the study that holds a station."""

import re
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from analysis.proposals.models import Proposal
from analysis.studies.display.access import disclosure_of
from analysis.studies.models import Study
from analysis.studies.services import latest_study
from sites.base.values import parse_frequency
from sites.errors import InputError
from sites.licensees.models import known_by, licensee_name_has
from sites.models import Airport, Licensee, Transmitter
from sites.people.access import Viewer, access_of, require
from sites.stations.models import described_as, on_carrier

MOST_CHARACTERS = 200
MOST_WORDS = 6


class Matches(NamedTuple):
    """What a search found. Stations are matched only on what their antenna tags show."""

    stations: QuerySet[Transmitter]
    licensees: QuerySet[Licensee]
    airports: QuerySet[Airport]
    proposals: QuerySet[Proposal]
    notice: str


def search(user: Viewer, text: str) -> Matches:
    """Finds what matches a frequency, a call sign, an owner, a station or an airport."""
    stations = Transmitter.objects.visible_to(user).select_related("airport", "licensee")
    is_open = access_of(user).scope(airport="airport", licensee="licensee")
    found = stations.filter(_station_matches(text, is_open))
    words = text.split()[:MOST_WORDS]
    # "Airline 6" is an owner before it is two words; "ORD 130.4" is only ever two.
    if len(words) > 1 and not found.exists():
        found = stations.filter(*(_station_matches(word, is_open) | _has_code(word, "airport__") for word in words))
    airports = Airport.objects.visible_to(user)
    proposals = Proposal.objects.visible_to(user).select_related("airport", "licensee")
    return Matches(
        stations=found.order_by("airport__code", "frequency_hz", "name", "pk"),
        licensees=Licensee.objects.visible_to(user).filter(known_by(text)),
        airports=airports.filter(_has_code(text) | Q(name__icontains=text) | Q(city__icontains=text)),
        proposals=proposals.filter(Q(title__icontains=text) | licensee_name_has(text)).order_by("-pk"),
        notice=_notice(text),
    )


def clean_search_text(text: str) -> str:
    return " ".join(text.replace("\0", " ").split())[:MOST_CHARACTERS]


def _station_matches(text: str, is_open: Q) -> Q:
    """What is not on its tag is searched only for those who may see it."""
    matches = Q(name__icontains=text) | Q(call_sign__icontains=text) | licensee_name_has(text)
    matches |= described_as(text) & is_open
    try:
        carrier_hz, spacing_hz = parse_frequency(text).channel
    except InputError:
        return matches
    # "130" is as likely the start of a frequency as the whole of one.
    low_hz, high_hz = carrier_hz - spacing_hz // 2, carrier_hz + spacing_hz // 2
    span = (carrier_hz, carrier_hz + 999_999) if re.fullmatch(r"[0-9]{2,3}", text) else (low_hz, high_hz)
    on_channel = Q(frequency_hz__range=span) | Q(rx_frequency_hz__range=span) | on_carrier(carrier_hz)
    if span[0] == carrier_hz:
        on_channel |= Q(other_frequencies_mhz__contains=f"{text}.")
    # "130.4" can only be a frequency, which spares reading every name in the nation.
    return on_channel if re.search("[.,]", text) else matches | on_channel


def _has_code(text: str, path: str = "") -> Q:
    return Q(*((f"{path}{field}", text.upper()) for field in ("code", "iata", "faa")), _connector=Q.OR)


def _notice(text: str) -> str:
    """How a frequency was read, or why it could not be."""
    try:
        return parse_frequency(text).notice
    except InputError as error:
        return str(error) if re.fullmatch(r"[0-9]+[.,][0-9]+\s*(mhz)?", text, re.IGNORECASE) else ""


def get_station_or_refuse(user: Viewer, pk: int | str) -> Transmitter:
    """The station, for its owner or an overseer. Anyone else gets 403 or 404."""
    station = get_object_or_404(Transmitter.objects.visible_to(user).select_related("airport"), pk=pk)
    require(station.open_to(user), "Only its owner and the airport's coordinators may see a station's findings.")
    return station


def latest_study_with(user: Viewer, station: Transmitter) -> Study | None:
    """The airport's latest study, if this station was in it."""
    study = None if station.state == Transmitter.State.DECOMMISSIONED else latest_study(station.airport)
    if study is None or all(one.name != station.name for one in study.snapshot.stations):
        return None
    return study if disclosure_of(user, study).is_open(station.name) else None
