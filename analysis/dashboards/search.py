"""One search box for a frequency, a call sign, an owner, a station or an airport."""

import re
from typing import NamedTuple

from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from analysis.proposals.models import Proposal
from sites.base.values import parse_frequency
from sites.errors import InputError
from sites.models import Airport, Licensee, Transmitter
from sites.people.access import Viewer

MOST_CHARACTERS = 200
MOST_WORDS = 6
FEW = 8
STATIONS_ON_A_PAGE = 50


class Matches(NamedTuple):
    """Stations are matched on what their tags show, so a search tells a licensee nothing more."""

    stations: QuerySet[Transmitter]
    licensees: QuerySet[Licensee]
    airports: QuerySet[Airport]
    proposals: QuerySet[Proposal]
    notice: str


def search(user: Viewer, text: str) -> Matches:
    stations = Transmitter.objects.visible_to(user).select_related("airport", "licensee")
    found = stations.filter(_station_matches(text))
    words = text.split()[:MOST_WORDS]
    # "Airline 6" is an owner before it is two words; "ORD 130.4" is only ever two.
    if len(words) > 1 and not found.exists():
        found = stations.filter(*(_station_matches(word) | _has_code(word, "airport__") for word in words))
    airports = Airport.objects.visible_to(user)
    proposals = Proposal.objects.visible_to(user).select_related("airport", "licensee")
    return Matches(
        stations=found.order_by("airport__code", "frequency_hz", "name", "pk"),
        licensees=Licensee.objects.visible_to(user).filter(Q(name__icontains=text) | Q(contact_name__icontains=text)),
        airports=airports.filter(_has_code(text) | Q(name__icontains=text) | Q(city__icontains=text)),
        proposals=proposals.filter(Q(title__icontains=text) | Q(licensee__name__icontains=text)).order_by("-pk"),
        notice=_notice(text),
    )


def tidied(text: str) -> str:
    return " ".join(text.replace("\0", " ").split())[:MOST_CHARACTERS]


@require_safe
def search_page(request: HttpRequest) -> HttpResponse:
    text = tidied(request.GET.get("q", ""))
    if not text:
        return render(request, "dashboards/search.html")
    matches = search(request.user, text)
    context = {
        "search_text": text,
        "notice": matches.notice,
        "page": Paginator(matches.stations, STATIONS_ON_A_PAGE).get_page(request.GET.get("page")),
        **{name: Paginator(getattr(matches, name), FEW).page(1) for name in ("licensees", "airports", "proposals")},
    }
    return render(request, "dashboards/search.html", context)


def _station_matches(text: str) -> Q:
    matches = Q(name__icontains=text) | Q(call_sign__icontains=text) | Q(licensee__name__icontains=text)
    try:
        carrier_hz, spacing_hz = parse_frequency(text).channel
    except InputError:
        return matches
    # "130" is as likely the start of a frequency as the whole of one.
    low_hz, high_hz = carrier_hz - spacing_hz // 2, carrier_hz + spacing_hz // 2
    span = (carrier_hz, carrier_hz + 999_999) if re.fullmatch(r"[0-9]{2,3}", text) else (low_hz, high_hz)
    on_channel = Q(frequency_hz__range=span) | Q(rx_frequency_hz__range=span)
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
