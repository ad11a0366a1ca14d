"""The pages of a roof's plan: its stations, and then the plan on the map with its parts."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from analysis.planning.pending import proposals_on_channels
from analysis.planning.roofs import services
from analysis.planning.roofs.forms import RoofForm
from analysis.planning.roofs.models import RoofSearch
from analysis.planning.roofs.stations import as_typed, require_count, rows_of_table
from analysis.proposals.access import airports_open_to
from analysis.proposals.contents.assumptions import assumed_in
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.views.common import whole_number
from analysis.rf.inputs import Antenna
from analysis.studies.display.site_map import site_map_data
from analysis.studies.services import airport_snapshot
from analysis.studies.survey.nearby import nearby_antennas
from sites.base.forms import form_view
from sites.base.jobs.views import is_poll, poll
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.models import Airport
from sites.people.access import access_of, signed_in
from sites.stations.fields import POSITION_COLUMNS

DOING = "Trying channels, spots and filters together"
_ROWS_ADDED = 5
_RECENT = 5


@require_safe
def choose_airport(request: HttpRequest) -> HttpResponse:
    airports = airports_open_to(request.user)
    if airport := airports.with_code(code := request.GET.get("airport", "").strip()):
        return redirect("plan-roof", airport.code)
    return render(request, "planning/roofs/airport.html", {"airports": airports.only("code", "name"), "code": code})


@form_view
def plan_roof(request: HttpRequest, code: str) -> HttpResponse:
    user = signed_in(request)
    if (airport := Airport.objects.visible_to(user).with_code(code)) is None:
        raise Http404
    inventory, searches = Inventory(airport), RoofSearch.objects.visible_to(user).filter(airport=airport)
    if request.method == "POST":
        form = RoofForm(request.POST, request.FILES, user, inventory)
        if form.is_valid() and (search := _act(request, form, inventory)):
            return redirect(search)
    elif "again" in request.GET:
        again = get_object_or_404(searches, pk=whole_number(request.GET["again"]))
        rows = list(map(as_typed, again.stations))
        form = RoofForm(None, None, user, inventory, initial=again.options | _take_common(rows))
        form.stations = rows
    else:
        form = RoofForm(None, None, user, inventory, initial={"roof": request.GET.get("roof", "")})
    context = {"airport": airport, "form": form, "recent": searches.order_by("-pk")[:_RECENT]}
    return render(request, "planning/roofs/form.html", context)


def _take_common(rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """Take out of the rows a licensee or a roof that all have, which the form then shows once."""
    common = {column: rows[0].get(column) for column in ("licensee", "roof")}
    common = {column: value for column, value in common.items() if all(row.get(column) == value for row in rows)}
    for row in rows:
        for column in common:
            if column != "roof" or not row.keys() & {"gate", *POSITION_COLUMNS}:  # which the common roof is not for
                row.pop(column, None)
    return common


def _act(request: HttpRequest, form: RoofForm, inventory: Inventory) -> RoofSearch | None:
    """Read a table into the rows, and unless more rows were asked for, queue the search."""
    notices: list[str] = []
    try:
        if data := form.table_data:
            rows, notices = rows_of_table(inventory, data)
            require_count(len(form.stations) + len(rows), "table")
            form.take_table(rows)
        if "more" in request.POST:
            form.blank_rows = (whole_number(request.POST["more"]) or 0) - len(form.stations) + _ROWS_ADDED
        else:
            count = form.cleaned_data["count"] or len(form.stations)
            if count < len(form.stations) or not count:
                refusal = f"The rows below hold {len(form.stations)}." if count else "Say how many, or fill in rows."
                raise FieldErrors({"count": refusal})
            stations = [*form.stations, *[{}] * (count - len(form.stations))]
            return services.ask_for_roof_plan(
                inventory.airport,
                stations,
                actor=signed_in(request),
                common=form.common,
                options=form.options,
                notices=notices,
            )
    except FieldErrors as error:
        form.refuse(error)
    except StateError as error:
        form.add_error(None, str(error))
    for notice in notices:
        messages.info(request, notice)
    return None


@form_view
def roof_search(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    search = get_object_or_404(RoofSearch.objects.visible_to(user), pk=pk)
    if is_poll(request):
        return poll(request, search, DOING)
    if request.method == "POST":
        try:
            if "propose" not in request.POST:
                pins = request.POST.getlist("channel"), request.POST.getlist("spot")
                return redirect(services.plan_again(search, *pins, actor=user, cautious="cautious" in request.POST))
            first, *more = services.propose_plan(search, actor=user)
        except (InputError, StateError) as error:
            messages.error(request, str(error))
            return redirect(search)
        messages.success(request, "The plan is submitted, and is being studied.")
        return redirect(search if more else first)
    access = access_of(user)
    context: dict[str, Any] = {"search": search, "airport": search.airport, "result": search.result, "doing": DOING}
    if search.result:
        assumed = {row["name"]: assumed_in(row) for row in search.stations}
        stations = [one | {"assumed": assumed[one["name"]]} for one in search.result["stations"]]
        chosen = [one["frequency_mhz"] for one in stations if one["chose_channel"]]
        context |= {
            "stations": stations,
            "pending": proposals_on_channels(user, search.airport, chosen, but=search.proposals.all()),
            "licensees": list(dict.fromkeys(one["licensee"] for one in stations)),
            "proposals": search.proposals.visible_to(user).select_related("licensee").order_by("pk"),
            "may_propose": access.is_member or access.coordinates(search.airport_id),
            "map_data": _map_data(user, search),
        }
    return render(request, "planning/roofs/plan.html", context)


def _map_data(user: User, search: RoofSearch) -> dict[str, Any]:
    """The airport as this user may see it, with the neighbours that it shows near a spot."""
    data, snapshot = site_map_data(user, search.airport), airport_snapshot(search.airport)
    drawn = {tag["name"] for antenna in data["antennas"] for tag in antenna["stations"]}
    for one in search.result["stations"] if search.result else ():
        spot = Antenna(name="", east_ft=one["east_ft"], north_ft=one["north_ft"], height_ft=one["height_ft"])
        nearby = nearby_antennas(user, search.airport, spot, snapshot=snapshot)
        for antenna in nearby.for_map if nearby else ():
            if drawn.isdisjoint(names := {tag["name"] for tag in antenna["stations"]}):
                data["antennas"].append(antenna)
                drawn |= names
    return data
