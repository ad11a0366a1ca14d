"""The pages of the two searches: a form, then the result."""

import math
from typing import Any, TypeVar

from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from analysis.planning import services
from analysis.planning.channel_strip import BASELINE_PX, strip_blocks
from analysis.planning.forms import ChannelForm, SpotForm
from analysis.planning.models import ChannelSearch, Finder, SpotSearch
from analysis.planning.pending import proposals_on_channels
from analysis.proposals.models import Proposal
from analysis.proposals.views.common import whole_number
from analysis.rf.planning.margins import HEADROOM_DB, WANTED_DB
from analysis.studies.display.site_map import site_map_data
from sites.base.geometry import compass_direction
from sites.base.jobs.views import is_poll, poll
from sites.base.values import format_number
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.models import Airport, Transmitter
from sites.people.access import access_of, require, signed_in
from sites.stations.rows import from_row, to_cells, to_row

SHORT_LIST = 8
M = TypeVar("M", bound=Model)
page = require_http_methods(["GET", "HEAD", "POST"])


@page
def best_channel(request: HttpRequest, code: str) -> HttpResponse:
    return _form_page(request, code, ChannelSearch, ChannelForm, "planning/best_channel.html")


@page
def best_spot(request: HttpRequest, code: str) -> HttpResponse:
    return _form_page(request, code, SpotSearch, SpotForm, "planning/best_spot.html")


@page
def channel_search(request: HttpRequest, pk: int) -> HttpResponse:
    search = get_object_or_404(ChannelSearch.objects.visible_to(request.user), pk=pk)
    doing = "Trying every channel"
    if is_poll(request):
        return poll(request, search, doing)
    channels = search.result["channels"] if search.result else []
    if request.method == "POST":
        chosen = request.POST.get("frequency_mhz", "")
        known = any(channel["frequency_mhz"] == chosen and not channel.get("barred") for channel in channels)
        return _propose(request, search, services.row_on_channel(search, chosen) if known else None)
    offered = [(search.result["best"] or channels[0])["frequency_mhz"]] if search.result else []
    context = {
        "pending": proposals_on_channels(request.user, search.airport, offered, but=[search.proposal]),
        "blocks": strip_blocks(channels),
        "baseline": BASELINE_PX,
        "leaders": channels[:SHORT_LIST],
        "others": channels[SHORT_LIST:],
    }
    return render(request, "planning/channels.html", _result_context(request, search, doing, "best-channel") | context)


@page
def spot_search(request: HttpRequest, pk: int) -> HttpResponse:
    search: Any = get_object_or_404(SpotSearch.objects.visible_to(request.user), pk=pk)
    doing = "Trying every spot"
    if is_poll(request):
        return poll(request, search, doing)
    context = _result_context(request, search, doing, "best-spot")
    spots = [spot for row in search.result["spots"] for spot in row] if search.result else []
    if request.method == "POST":
        spot = {str(number): spot for number, spot in enumerate(spots)}.get(request.POST.get("spot", ""))
        row = services.row_at_spot(search, spot["east_ft"], spot["north_ft"], spot) if spot else None
        return _propose(request, search, row)
    if search.result:
        context |= _heat_context(search, spots, context["wanted"])
        context["map_data"] = site_map_data(request.user, search.airport)
    return render(request, "planning/spots.html", context)


def _heat_context(search: SpotSearch, spots: list[dict[str, Any]], wanted: tuple[float, float]) -> dict[str, Any]:
    """It marks the best spot; or where none is clear, the least bad one that keeps the spacing rule."""
    result: Any = search.result
    tried = [spot for spot in spots if spot]
    roomy = (spot for spot in tried if not spot["crowded"] and spot["margin_db"] < 0)
    marked = result["best"] or min(roomy, key=_badness, default=None)
    context = {
        "heat": {
            "area": search.area,
            "wanted": wanted,
            "marked": marked,
            "spots": result["spots"],
            "wantedDb": WANTED_DB,
        },
        "spot_count": len(tried),
        "on_roofs": any(spot.get("roof") for spot in tried),
    }
    if marked is None:
        return context
    place = marked["east_ft"], marked["north_ft"]
    clear_ft = (math.dist(wanted, (spot["east_ft"], spot["north_ft"])) for spot in tried if spot["clear"])
    nearest_ft = min(clear_ft, default=math.inf)
    return context | {
        "nearer_ft": f"{nearest_ft:,.0f}" if nearest_ft < math.dist(wanted, place) - 1 else "",
        "marked": marked,
        "marked_number": [spot and (spot["east_ft"], spot["north_ft"]) for spot in spots].index(place),
        "way": f"{math.dist(wanted, place):,.0f} ft {_direction(wanted, place)}",
    }


def _badness(spot: dict[str, Any]) -> tuple[float, float]:
    """By the time, which a search by engine 1.0 lacks, and then by the excess."""
    return round(spot.get("caused_s_per_hour", 0) + spot.get("suffered_s_per_hour", 0), 1), -spot["margin_db"]


def _direction(start: tuple[float, float], end: tuple[float, float]) -> str:
    return compass_direction(end[0] - start[0], end[1] - start[1])


def _form_page(
    request: HttpRequest, code: str, model: Any, form_class: type[ChannelForm | SpotForm], template: str
) -> HttpResponse:
    user = signed_in(request)
    airport = Airport.objects.visible_to(user).with_code(code)
    if airport is None:
        raise Http404
    again = _named_in_query(request, "again", model.objects.visible_to(user).filter(airport=airport))
    proposal = _named_in_query(request, "proposal", Proposal.objects.visible_to(user).filter(airport=airport))
    proposal = proposal or (again.proposal if again else None)
    base = again.station if again else _starting_row(request, airport, proposal)
    proposal = proposal if proposal and proposal.is_waiting and base else None
    form = form_class(request.POST if request.method == "POST" else None, user, airport, initial=_initial(base, again))
    if form.is_valid():
        try:
            row = base | form.station
            if isinstance(form, SpotForm):
                return redirect(services.ask_for_spot(airport, row, form.area, actor=user, proposal=proposal))
            narrow = form.cleaned_data["narrow"]
            return redirect(services.ask_for_channel(airport, row, narrow=narrow, actor=user, proposal=proposal))
        except FieldErrors as error:
            form.refuse(error)
        except StateError as error:
            form.add_error(None, str(error))
    context = {"airport": airport, "proposal": proposal, "form": form, "reach_ft": services.DEFAULT_REACH_FT}
    context |= {"in_tabs": access_of(user).oversees(airport.pk) and not proposal}
    return render(request, template, context | {"map_data": site_map_data(user, airport)})


def _named_in_query(request: HttpRequest, name: str, visible: QuerySet[M]) -> M | None:
    if name not in request.GET:
        return None
    return get_object_or_404(visible, pk=whole_number(request.GET[name]))


def _starting_row(request: HttpRequest, airport: Airport, proposal: Proposal | None) -> dict[str, Any]:
    if proposal and proposal.revision and (rows := proposal.revision.stations):
        return dict(next((row for row in rows if row["name"] == request.GET.get("name")), rows[0]))
    stations = Transmitter.objects.visible_to(request.user).current().filter(airport=airport)
    if station := _named_in_query(request, "station", stations):
        require(station.open_to(request.user), "This is another tenant's station.")
        return to_row(station.as_data())
    return {}


def _initial(row: dict[str, Any], again: Finder | None) -> dict[str, Any]:
    if not row:
        return {"power_w": "10"}
    cells: dict[str, Any] = to_cells(from_row(row))
    cells["antenna"] = "" if row["antenna"] == row["name"] else row["antenna"]
    cells["name"] = "" if row["name"] == services.DEFAULT_NAME else row["name"]
    if isinstance(again, SpotSearch):
        cells |= {f"area_{name}": format_number(edge_ft) for name, edge_ft in again.area.items()}
    return cells | {"narrow": isinstance(again, ChannelSearch) and again.narrow}


def _result_context(request: HttpRequest, search: Finder, doing: str, form_route: str) -> dict[str, Any]:
    access, proposal = access_of(request.user), search.proposal
    may_apply = access.is_member or access.coordinates(search.airport_id)
    return {
        "search": search,
        "airport": search.airport,
        "proposal": proposal,
        "result": search.result,
        "doing": doing,
        "form_route": form_route,
        "wanted": services.local_position_ft(search.station, search.airport),
        "headroom_db": HEADROOM_DB,
        "wanted_db": WANTED_DB,
        "may_propose": may_apply and (proposal is None or proposal.is_waiting),
    }


def _propose(request: HttpRequest, search: Finder, row: dict[str, Any] | None) -> HttpResponse:
    try:
        if row is None:
            raise InputError("Choose one of the results.")
        if search.proposal is None:
            return redirect(services.new_proposal_url(search, row))
        revision = services.revise_with_row(search, search.proposal, row, signed_in(request))
    except (InputError, StateError) as error:
        messages.error(request, str(error))
        return redirect(search)
    messages.success(request, f"Revision {revision.number} is submitted, and is being studied.")
    return redirect(search.proposal)
