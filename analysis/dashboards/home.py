"""Gathers the home page: an overseer's airports and waiting proposals, worst first, or a licensee's own."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import Case, Count, Exists, F, IntegerField, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce
from django.http import HttpRequest

from analysis.dashboards.services import clean_search_text
from analysis.interference.models import InterferenceReport
from analysis.proposals.inbox import inbox_for
from analysis.proposals.models import Clash, Proposal
from analysis.studies.models import Finding, Study
from sites.models import Airport, Licensee, Transmitter
from sites.people.access import Viewer, access_of

ROWS = 8
OVERSEERS_INBOX_ROWS = 3
AIRPORTS_ON_A_PAGE = 25
STATIONS_SHOWN = 15


class AirportRow(NamedTuple):
    """An airport in an overseer's list."""

    airport: Airport
    study: Study | None  # the newest that ended, well or badly
    stations: int
    waiting: int


class StationRow(NamedTuple):
    """A licensee's station, with its conflicts in the airport's latest study."""

    station: Transmitter
    study: Study | None
    conflicts: int


def home_context(request: HttpRequest) -> dict[str, Any]:
    user, access = request.user, access_of(request.user)
    inbox = inbox_for(user, with_decisions=False)  # which have a table of their own
    shown = OVERSEERS_INBOX_ROWS if access.is_overseer else ROWS
    context: dict[str, Any] = {"inbox": inbox[:shown], "inbox_count": len(inbox), "inbox_rest": len(inbox[shown:])}
    context["open_reports"] = InterferenceReport.objects.visible_to(user).open().count()
    if access.is_overseer:
        context |= _for_an_overseer(user, clean_search_text(request.GET.get("q", "")), request.GET.get("page"))
    if access.is_member:
        context |= _for_a_licensee(user)
    return context


def _for_an_overseer(user: Viewer, text: str, page_number: str | None) -> dict[str, Any]:
    access = access_of(user)
    overseen = Airport.objects.filter(access.scope(airport="pk"))
    submitted = Proposal.objects.filter(access.scope(airport="airport"), state=Proposal.State.SUBMITTED)
    matching = overseen.filter(
        Q(code__icontains=text) | Q(iata__iexact=text) | Q(name__icontains=text) | Q(city__icontains=text)
    )
    paginator = Paginator(_worst_first(matching).values_list("pk", "study_id"), AIRPORTS_ON_A_PAGE)
    paginator.count = matching.count()  # or the ranking is worked out twice
    page = paginator.get_page(page_number)
    worst = submitted.select_related("airport", "licensee", "study__airport").worst_first()
    verdict = Subquery(_ended_studies(OuterRef("pk")).values("verdict")[:1])
    return {
        "text": text,
        "page": page,
        "airport_count": overseen.count() if text else paginator.count,
        "in_conflict": overseen.alias(verdict=verdict).filter(verdict="conflicts").count(),
        "airports": _airport_rows(list(page), submitted),
        "submitted": worst.annotate(clashes=Clash.objects.exist_for_the_proposal())[:ROWS],
        "submitted_count": submitted.count(),
    }


def _ended_studies(airport: Any) -> QuerySet[Study]:
    ended = [Study.Status.DONE, Study.Status.FAILED]
    return Study.objects.of_whole_airports().filter(airport=airport, status__in=ended).order_by("-pk")


def _worst_first(airports: QuerySet[Airport]) -> QuerySet[Any]:
    """Failed studies, then conflicts by their number, then what is not known to be clear."""
    ended = _ended_studies(OuterRef("pk"))
    gravity = Case(
        When(status=Study.Status.FAILED, then=10**9),
        When(verdict="conflicts", then=F("conflict_count") + 10),
        When(complete=False, then=4),
        When(verdict="warnings", then=3),
        default=1,
        output_field=IntegerField(),
    )
    never_studied = Case(When(Exists(Transmitter.objects.current().filter(airport=OuterRef("pk"))), then=5), default=0)
    return airports.annotate(study_id=Subquery(ended.values("pk")[:1])).order_by(
        Coalesce(Subquery(ended.values(gravity=gravity)[:1]), never_studied, output_field=IntegerField()).desc(), "code"
    )


def _airport_rows(ranked: Sequence[tuple[int, int | None]], submitted: QuerySet[Proposal]) -> list[AirportRow]:
    ids = [airport_id for airport_id, _ in ranked]
    airports = Airport.objects.in_bulk(ids)
    studies = Study.objects.select_related("airport").in_bulk([study_id for _, study_id in ranked if study_id])
    stations, waiting = (
        dict(rows.filter(airport__in=ids).values_list("airport").annotate(Count("pk")))
        for rows in (Transmitter.objects.current(), submitted)
    )
    return [
        AirportRow(airports[pk], studies.get(study_id), stations.get(pk, 0), waiting.get(pk, 0))
        for pk, study_id in ranked
    ]


def _for_a_licensee(user: Viewer) -> dict[str, Any]:
    own = access_of(user).licensee_ids
    proposals = Proposal.objects.visible_to(user).filter(licensee__in=own)
    stations = Transmitter.objects.current().filter(licensee__in=own)
    return {
        "licensees": Licensee.objects.filter(pk__in=own),
        "own_proposals": proposals.select_related("airport", "study__airport").order_by("-updated_at")[:ROWS],
        "own_proposal_count": proposals.count(),
        "own_stations": _station_rows(stations),
        "own_station_count": stations.count(),
    }


def _station_rows(stations: QuerySet[Transmitter]) -> list[StationRow]:
    """Those with most conflicts first."""
    latest = Subquery(_ended_studies(OuterRef("pk")).values("pk")[:1])
    study_ids = Airport.objects.filter(pk__in=stations.values("airport")).values(latest=latest)
    studies = {study.airport_id: study for study in Study.objects.filter(pk__in=study_ids).select_related("airport")}
    # Conflicts hold the first ranks, so the index spares reading the warnings.
    conflicts = Finding.objects.filter(study__in=study_ids, rank__lte=F("study__conflict_count"))
    conflicts = conflicts.involving(stations.values("name"))
    counts = Counter(
        (study_id, name)
        for study_id, *parties in conflicts.values_list("study", "victim", "source_1", "source_2", "source_3")
        for name in parties
    )
    rows = []
    for station in stations.select_related("airport").order_by("airport__code", "name"):
        study = studies.get(station.airport_id)
        rows.append(StationRow(station, study, counts[study.pk, station.name] if study else 0))
    return sorted(rows, key=lambda row: -row.conflicts)[:STATIONS_SHOWN]
