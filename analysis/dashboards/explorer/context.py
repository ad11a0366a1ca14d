"""Builds the explorer's template context.

The page holds what never changes. What follows the query string is one fragment, fetched again at each pick.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString

from analysis.baseline.display import Situation
from analysis.baseline.standing import Lapse, standing_reasons
from analysis.dashboards.explorer.matrix import close_up, matrix_data, roofs_of
from analysis.dashboards.explorer.spectrum import finding_marker, spectrum_data
from analysis.dashboards.forms import ExplorerForm
from analysis.dashboards.overview import ConflictCounts
from analysis.rf.inputs import Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.findings import FindingView, stored_finding_views
from analysis.studies.display.site_map import map_of
from analysis.studies.display.wording import duration, figure_text, formula, formula_terms, listed, station_tag
from analysis.studies.models import Finding, Study
from analysis.studies.results.storage import load_outline
from sites.base.filters import page_of
from sites.base.memory import ROW_BYTES, kept
from sites.people.access import access_of

ROWS_ON_A_PAGE = 20
_PROPOSED_NAMED = 6
# Each with its first order, which for a level or a time is the highest first.
_HEADINGS = (
    *(("Severity", "rank"), ("Suffers", "victim"), ("From", "source"), ("Mechanism", "mechanism")),
    *(
        ("MHz", "frequency"),
        ("dBm", "-level"),
        ("Excess", "-excess"),
        ("In an hour", "-time"),
        ("Who pays", "responsible"),
    ),
)


class Heading(NamedTuple):
    """A sortable column of the findings table."""

    title: str
    sort: str  # what a click asks for
    order: str  # as aria-sort has it; empty unless the table is sorted by this column
    is_number: bool


class Row(NamedTuple):
    """A row of the findings table."""

    item: FindingView
    owner: str
    terms: Sequence[tuple[str, str]]  # the sources, each with what stands before it in the formula
    is_picked: bool
    change: str  # new or worse, until someone has dealt with it
    lapse: Lapse | None

    @property
    def figure(self) -> str:
        return figure_text(self.item.finding)

    @property
    def time(self) -> str:
        """That its sources are on the air."""
        return duration(3600 * self.item.finding.probability).removeprefix("about ")

    @property
    def payers(self) -> str:
        return listed(self.item.finding.responsible, most=2)


def explorer_context(request: HttpRequest, situation: Situation) -> dict[str, Any]:
    """The whole explorer. Only an overseer gets the map, the matrix and the spectrum."""
    study, sees_all = situation.study, access_of(request.user).oversees(situation.study.airport_id)
    context = {"study": study, "sees_all": sees_all, "accept_url": accept_url(request, study)}

    def render() -> SafeString:
        old_engine = "" if study.engine_version == ENGINE_VERSION else study.engine_version
        fragment = picked_context(request, situation) | {"old_engine": old_engine}
        return render_to_string("dashboards/explorer/explorer.html", fragment, request)

    def key() -> Hashable:
        """With nothing picked, it shows only the study and what has been decided about its findings."""
        return explorer_context, situation.key, frozenset(standing_reasons(study)), context["accept_url"]

    if not sees_all:
        return context | {"explorer": render()}
    explorer = render() if request.GET else kept(key(), render, lambda html: 2 * len(html), key)
    views = kept((_views, situation.key), lambda: _views(situation), _views_bytes)
    return context | {"explorer": explorer, "views": views | {"map": map_of(study.airport, study.snapshot.stations)}}


def _views(situation: Situation) -> dict[str, Any]:
    """What the scripts draw, less the map, whose roofs are today's."""
    study, standing = situation.study, situation.standing
    tally, roofs = ConflictCounts(study, standing.open), roofs_of(study.snapshot)
    return {
        "in_conflict": list(tally.involved),
        "roofs": [
            {"names": [one.name for one in roof], "conflicts": sum(tally.suffered[one.name] for one in roof)}
            for roof in roofs
        ],
        "matrix": matrix_data(study.snapshot, roofs, tally.involved),
        "spectrum": spectrum_data(study, {one.key for one in standing.accepted if one.is_listed}),
    }


def _views_bytes(views: Mapping[str, Any]) -> int:
    return ROW_BYTES * len(views["spectrum"]["stations"]) + 3 * len(views["matrix"]["names"]) ** 2


def picked_context(request: HttpRequest, situation: Situation) -> dict[str, Any]:
    """The fragment that follows the query string: the table, and the picked station or finding."""
    study = situation.study
    disclosure = disclosure_of(request.user, study)
    accepted = {one.key for one in situation.standing.accepted}
    accepted_and_listed = [one.key for one in situation.standing.accepted if one.is_listed]
    lapses = {one.key: one.lapse for one in situation.standing.returned}
    stations = {station.name: station for station in disclosure.snapshot.stations}
    choices = ExplorerForm(request.GET, situation)
    page = page_of(request, findings := choices.findings(), ROWS_ON_A_PAGE)
    on_page: list[Finding] = list(page)
    key = request.GET.get("finding", "")
    picked = study.findings.filter(key=key).first() if key.isalnum() else None
    station = stations.get(choices.cleaned_data.get("station", ""))

    def row_of(item: FindingView) -> Row:
        victim, key = stations.get(item.finding.victim), item.row.key if item.row else ""
        change = situation.news[key].change if key in situation.news else ""
        owner = victim.licensee if victim else ""
        return Row(item, owner, formula_terms(item.finding), item.row == picked, change, lapses.get(key))

    items = stored_finding_views(request.user, study, on_page, disclosure, budgets=False)
    rows = [row_of(item) for item in items]
    if whole := stored_finding_views(request.user, study, [picked] if picked else [], disclosure):
        # One that was picked in another view leads the table, if it is not on this page.
        place = next((place for place, row in enumerate(rows) if row.is_picked), None)
        rows[slice(0, 0) if place is None else slice(place, place + 1)] = [row_of(whole[0])]
    context = {
        "study": study,
        "sees_all": disclosure.is_full,
        "choices": choices,
        "page": page,
        "headings": _headings(choices.cleaned_data.get("sort") or "rank"),
        "rows": rows,
        "cut_count": sum(not station or cut.victim == station.name for cut in load_outline(study).cuts),
        "finding": whole[0] if whole else None,
        "finding_sources": formula(whole[0].finding) if whole else "",
        "finding_figure": figure_text(whole[0].finding) if whole else "",
        "accept_url": accept_url(request, study),
        "lists_open_conflicts": findings.conflicts().exclude(key__in=accepted_and_listed).exists(),
        "finding_is_gone": bool(key) and not picked,
        "proposed": [one for one in stations.values() if one.proposed][:_PROPOSED_NAMED],
        "station": station,
        "station_tag": station and station_tag(station),
        "station_line": station and next((one for one in situation.lines if one.station == station.name), None),
        "pick": {
            "station": station and station.name,
            "finding": picked and finding_marker(picked, accepted),
            "listed": [finding_marker(row, accepted) for row in on_page],
        },
    }
    if disclosure.is_full:
        context["close_up"] = close_up(study.snapshot, _to_look_at(study, station, picked))
        ids = study.airport.transmitters.current().values_list("pk", flat=True)
        context["station_id"] = station and ids.filter(name=station.name).first()
    return context


def accept_url(request: HttpRequest, study: Study) -> str:
    """Empty where this user cannot accept this study's conflicts."""
    is_current = not study.proposal_id and not study.is_stale and study.engine_version == ENGINE_VERSION
    return (
        reverse("study-accept", args=[study.pk])
        if is_current and access_of(request.user).coordinates(study.airport_id)
        else ""
    )


def _headings(sort: str) -> list[Heading]:
    headings = []
    for title, first in _HEADINGS:
        name = first.removeprefix("-")
        is_number = name in ("frequency", "level", "excess", "time")
        if sort == name:
            headings.append(Heading(title, f"-{name}", "ascending", is_number))
        elif sort == f"-{name}":
            headings.append(Heading(title, name, "descending", is_number))
        else:
            headings.append(Heading(title, first, "", is_number))
    return headings


def _to_look_at(study: Study, station: Station | None, picked: Finding | None) -> list[str]:
    """A finding's own stations, or else the pairs with the most noise or blocking."""
    if picked:
        return [picked.victim, picked.source_1, picked.source_2, picked.source_3]
    held = [name for name, mechanism in MECHANISM_BY_NAME.items() if mechanism.held_to_isolation]
    direct = study.findings.filter(mechanism__in=held).order_by("rank")
    pairs = (direct.involving([station.name]) if station else direct).values_list("victim", "source_1")[:12]
    return [*([station.name] if station else []), *(name for pair in pairs for name in pair)]
