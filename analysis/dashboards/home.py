"""Gathers the home page: an overseer's airports and waiting proposals, worst first, or a licensee's own."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Case, Count, Exists, F, FloatField, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce
from django.http import HttpRequest

from analysis.baseline.display import StandingLine, disturbed_seconds, standing_lines
from analysis.baseline.standing import Standing, has_acceptances, standings_of
from analysis.dashboards.services import clean_search_text
from analysis.interference.models import InterferenceReport
from analysis.proposals.inbox import inbox_for
from analysis.proposals.models import Proposal, has_a_clash
from analysis.studies.display.wording import duration, excess_text
from analysis.studies.models import Study, StudyDetail
from sites.base.filters import numbered_page
from sites.base.prepared import fixed
from sites.models import Airport, Licensee, Transmitter
from sites.people.access import Viewer, access_of

ROWS = 8
OVERSEERS_INBOX_ROWS = 3
AIRPORTS_ON_A_PAGE = 25
STATIONS_SHOWN = 15
RECEIVERS_SHOWN = 3
_IN_CONFLICT = 10.0  # an airport's gravity, to which its seconds are added
_FAILED = 1e9


class _Ranked(NamedTuple):
    gravity: float
    code: str
    airport_id: int
    study_id: int | None  # the newest that ended
    accepts: bool


class AirportRow(NamedTuple):
    """An airport in an overseer's list."""

    airport: Airport
    study: Study | None  # the newest that ended, well or badly
    stations: int
    waiting: int
    standing: Standing
    worst: tuple[str, float] | None  # of the receivers with an open conflict, the one disturbed longest

    @property
    def worst_text(self) -> str:
        if self.worst is None:
            return ""
        length = duration(self.worst[1])
        return f"{self.worst[0]}: {length}{'' if length.endswith('the time') else ' an hour'}"


class StationRow(NamedTuple):
    """A licensee's station, with its conflicts in the airport's latest study."""

    station: Transmitter
    study: Study | None
    conflicts: int  # that are open
    accepted: int
    may_hide_more: bool
    in_doubt: bool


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
    ranked = matching = _worst_first(overseen)
    if text:
        named = Q(code__icontains=text) | Q(iata__iexact=text) | Q(name__icontains=text) | Q(city__icontains=text)
        ids = set(overseen.filter(named).values_list("pk", flat=True))
        matching = [one for one in ranked if one.airport_id in ids]
    page = numbered_page(matching, AIRPORTS_ON_A_PAGE, page_number)
    rows, leading = _airport_rows(list(page))
    worst = submitted.select_related("airport", "licensee", "study").worst_first()
    shown = numbered_page(worst.annotate(clashes=has_a_clash()), ROWS)
    for proposal in shown:
        if proposal.study:
            proposal.study.airport = proposal.airport
    return {
        "text": text,
        "page": page,
        "airport_count": len(ranked),
        "in_conflict": sum(_IN_CONFLICT <= one.gravity < _FAILED for one in ranked),
        "airports": rows,
        "receivers": leading if page.number == 1 else [],
        "submitted": list(shown),
        "submitted_rows": [(one, _worst_excess(one.study)) for one in shown],
        "submitted_count": shown.paginator.count,
    }


def _ended_studies(airport: Any) -> QuerySet[Study]:
    ended = [Study.Status.DONE, Study.Status.FAILED]
    return Study.objects.of_whole_airports().filter(airport=airport, status__in=ended).order_by("-pk")


def _latest_studies(airports: QuerySet[Airport]) -> QuerySet[Study]:
    """Of each, the newest that ended."""
    return Study.objects.filter(pk__in=airports.values(latest=_latest_study_id())).select_related("airport")


def _worst_excess(study: Study | None) -> str:
    return "" if study is None or study.worst_excess_db is None else excess_text(study.worst_excess_db)


def _open_seconds(standing: Standing, seconds: Mapping[str, float]) -> dict[str, float]:
    """How long each receiver with an open conflict is disturbed."""
    return {one.victim: seconds.get(one.victim, 0.0) for one in standing.open}


def _worst_first(airports: QuerySet[Airport]) -> list[_Ranked]:
    """Failed studies, then open conflicts by the longest disturbed receiver, then what is not known to be clear."""
    rows = airports.order_by().values_list(_gravity(), "code", "pk", _latest_study_id(), _accepts())
    ranked = list(map(_Ranked._make, rows))
    # A study's own figures count in what has been accepted.
    ids = [one.study_id for one in ranked if one.accepts and _IN_CONFLICT <= one.gravity < _FAILED]
    studies = list(Study.objects.filter(pk__in=ids))
    standings, seconds = standings_of(studies), disturbed_seconds(studies)
    eased = {
        study.pk: (3.5 if study.complete else 4.0)
        if standings[study.pk].is_settled
        else _IN_CONFLICT + max(_open_seconds(standings[study.pk], seconds[study.pk]).values(), default=0.0)
        for study in studies
    }
    ranked = [one._replace(gravity=eased[one.study_id]) if one.study_id in eased else one for one in ranked]
    return sorted(ranked, key=lambda one: (-one.gravity, one.code))


@fixed
def _latest_study_id() -> Subquery:
    return Subquery(_ended_studies(OuterRef("pk")).values("pk")[:1])


@fixed
def _accepts() -> Case:
    return Case(When(has_acceptances(), then=True), default=False)


@fixed
def _gravity() -> Coalesce:
    by_study = Case(
        When(status=Study.Status.FAILED, then=_FAILED),
        # Engine 1.0 gave no time, so among its studies the number of conflicts decides.
        When(verdict="conflicts", then=Coalesce("longest_s_per_hour", 0.0) + F("conflict_count") * 1e-6 + _IN_CONFLICT),
        When(complete=False, then=4.0),
        When(verdict="warnings", then=3.0),
        default=1.0,
        output_field=FloatField(),
    )
    has_stations = Exists(Transmitter.objects.current().filter(airport=OuterRef("pk")))
    never_studied = Case(When(has_stations, then=5.0), default=0.0)
    latest = Subquery(_ended_studies(OuterRef("pk")).values(gravity=by_study)[:1])
    return Coalesce(latest, never_studied, output_field=FloatField())


def _count_at_the_airport(rows: QuerySet[Any]) -> Coalesce:
    counted = rows.filter(airport=OuterRef("pk")).values("airport").annotate(count=Count("pk")).values("count")
    return Coalesce(Subquery(counted), 0)


@fixed
def _station_count() -> Coalesce:
    return _count_at_the_airport(Transmitter.objects.current())


@fixed
def _submitted_count() -> Coalesce:
    return _count_at_the_airport(Proposal.objects.filter(state=Proposal.State.SUBMITTED))


def _airport_rows(ranked: Sequence[_Ranked]) -> tuple[list[AirportRow], list[tuple[Study, StandingLine]]]:
    """The rows, and the receivers at these airports that are disturbed longest."""
    counted: QuerySet[Any] = Airport.objects.annotate(station_count=_station_count(), waiting=_submitted_count())
    airports = counted.only("code", "name", "inventory_version").in_bulk([one.airport_id for one in ranked])
    studies = Study.objects.in_bulk([one.study_id for one in ranked if one.study_id])
    for study in studies.values():
        study.airport = airports[study.airport_id]
    standings = standings_of(studies.values())
    timed = [study for study in studies.values() if study.conflict_count and study.longest_s_per_hour]
    seconds = {pk: _open_seconds(standings[pk], its) for pk, its in disturbed_seconds(timed).items()}
    worst = {pk: max(its.items(), key=lambda one: one[1]) for pk, its in seconds.items() if any(its.values())}
    rows = [
        AirportRow(
            airport := airports[one.airport_id],
            studies.get(one.study_id),
            airport.station_count,
            airport.waiting,
            standings.get(one.study_id or 0, Standing()),
            worst.get(one.study_id or 0),
        )
        for one in ranked
    ]
    places = ((time_s, studies[pk], name) for pk, its in seconds.items() for name, time_s in its.items())
    return rows, _longest_disturbed(places, standings)


def _longest_disturbed(
    places: Iterable[tuple[float, Study, str]], standings: Mapping[int, Standing]
) -> list[tuple[Study, StandingLine]]:
    """The lines of the first few of (seconds, study, receiver). Only their studies' snapshots are read."""
    first = sorted(places, key=lambda place: (-place[0], place[1].pk))[:RECEIVERS_SHOWN]
    return [(study, line) for _, study, name in first for line in standing_lines(study, standings[study.pk], [name])]


def _for_a_licensee(user: Viewer) -> dict[str, Any]:
    own = access_of(user).licensee_ids
    proposals = Proposal.objects.visible_to(user).filter(licensee__in=own)
    stations = Transmitter.objects.current().filter(licensee__in=own)
    rows, leading = _station_rows(stations)
    return {
        "own_receivers": leading,
        "licensees": Licensee.objects.filter(pk__in=own),
        "own_proposals": proposals.select_related("airport", "study__airport", "revision").order_by("-updated_at")[
            :ROWS
        ],
        "own_proposal_count": proposals.count(),
        "own_stations": rows,
        "own_station_count": stations.count(),
    }


def _station_rows(stations: QuerySet[Transmitter]) -> tuple[list[StationRow], list[tuple[Study, StandingLine]]]:
    """The longest disturbed first, then those in most open conflicts; and the lines of the first few receivers."""
    latest = _latest_studies(Airport.objects.filter(pk__in=stations.values("airport")))
    studies = {study.airport_id: study for study in latest}
    standings = standings_of(studies.values())
    in_conflict = [study for study in studies.values() if study.conflict_count]
    seconds = {pk: _open_seconds(standings[pk], its) for pk, its in disturbed_seconds(in_conflict).items()}
    counts = Counter(
        (pk, name, one.is_accepted) for pk, its in standings.items() for one in its.conflicts for name in one.parties
    )
    details = StudyDetail.objects.filter(study__in=list(standings))
    doubted = details.values_list("study", "outcome__in_doubt", "outcome__to_locate")
    doubts = {pk: [*(in_doubt or ()), *(to_locate or ())] for pk, in_doubt, to_locate in doubted}
    ranked, places = [], []
    for station in stations.select_related("airport").order_by("airport__code", "name"):
        study = studies.get(station.airport_id)
        pk, name = study.pk if study else 0, station.name
        hides = pk in standings and standings[pk].may_hide_more
        row = StationRow(
            station, study, counts[pk, name, False], counts[pk, name, True], hides, name in (doubts.get(pk) or ())
        )
        time_s = seconds.get(pk, {}).get(name)
        ranked.append((time_s or 0.0, row))
        # In an older study the name may have been another owner's.
        if study and time_s is not None and not study.is_stale:
            places.append((time_s, study, name))
    ranked.sort(key=lambda one: (-one[0], -one[1].conflicts))
    return [row for _, row in ranked[:STATIONS_SHOWN]], _longest_disturbed(places, standings)
