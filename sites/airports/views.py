"""The pages for airports and their criteria."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from sites.airports import services
from sites.airports.criteria import CRITERIA, CRITERION_INPUTS
from sites.airports.filters import AirportFilters
from sites.airports.inputs import CODE, PARTICULARS, SETTINGS, SHOWS_NEARBY, STRICT_CONCURRENCE
from sites.airports.models import Airport
from sites.base.filters import filtered, page_of
from sites.base.forms import EditForm, Group, edit_page, form_view, input_fields, input_texts, shown_facts
from sites.people.access import access_of, require, require_coordinator
from sites.stations.models import Transmitter

NAME_AND_POSITION = [one.name for one in PARTICULARS if one not in SETTINGS]
PRIVACY = Group("What applicants see", [SHOWS_NEARBY.name])
INTEGRATIONS = Group("For programs that use the API", [STRICT_CONCURRENCE.name])
BY_HAND = Group("If its code is not listed", NAME_AND_POSITION, "Give at least its name and position.")
CRITERIA_GROUPS = [
    Group(title, [one.input.name for one in CRITERIA if one.group == title])
    for title in dict.fromkeys(one.group for one in CRITERIA)
]
WIDE_CRITERIA = [one.name for one in CRITERION_INPUTS if one.kind in ("frequencies", "carriers")]


@require_safe
def airport_list(request: HttpRequest) -> HttpResponse:
    filters = AirportFilters(request.GET, Airport.objects.visible_to(request.user))
    page = page_of(request, filtered(filters))
    stations = Transmitter.objects.current().filter(airport__in=[airport.pk for airport in page])
    counts = dict(stations.values_list("airport").annotate(Count("pk")))
    access = access_of(request.user)
    rows = [(airport, counts.get(airport.pk, 0), access.oversees(airport.pk)) for airport in page]
    return render(request, "airports/list.html", {"filters": filters, "page": page, "rows": rows})


@form_view
def airport_new(request: HttpRequest) -> HttpResponse:
    require(access_of(request.user).is_coordinator, "Only a coordinator may add an airport.")
    form = EditForm(request, input_fields([CODE, *PARTICULARS]), input_texts(SETTINGS, services.usual_settings()))
    for one in PARTICULARS:
        form.fields[one.name].widget.attrs.pop("aria-required", None)

    def save() -> HttpResponse:
        particulars = form.changes
        airport = services.create_airport(particulars.pop("code", ""), **form.by_whom, **particulars)
        messages.success(request, f"{airport.code}, {airport.name}, was added.")
        if not airport.strict_concurrence:
            risk = "Here the API can approve work on a neighbour's station with neither its agreement nor a reason."
            messages.warning(request, f"{risk} You can change that on the Details tab.")
        return redirect(f"{reverse('station-list')}?airport={airport.code}")

    return form.attempt(save) or edit_page(
        request,
        form,
        [Group("", ["code"]), BY_HAND._replace(folded=not form.errors), PRIVACY, INTEGRATIONS._replace(folded=True)],
        title="Add an airport",
        intro="Its name and position are filled in from its code.",
        button="Add the airport",
        wide=PRIVACY.names,
        no_rings=True,
        back_url=reverse("airport-list"),
    )


@form_view
def airport_edit(request: HttpRequest, code: str) -> HttpResponse:
    airport = services.overseen_airport(request.user, code)
    context = {"title": "Name and position", "airport": airport, "tab": "edit"}
    values = services.particulars_of(airport)
    if not _may_change(request, airport):
        return render(request, "airports/facts.html", context | {"facts": shown_facts(PARTICULARS, values)})
    form = EditForm(request, input_fields(PARTICULARS), input_texts(PARTICULARS, values), airport)

    def save() -> HttpResponse:
        services.change_airport(airport, form.changes, **form.by_whom)
        messages.success(request, "Saved.")
        return redirect("airport-edit", airport.code)

    intro = "Antennas placed in feet east and north count from the reference point, and move if it does."
    groups = [Group("", NAME_AND_POSITION), PRIVACY, INTEGRATIONS]
    return form.attempt(save) or edit_page(
        request,
        form,
        groups,
        "airports/edit.html",
        intro=intro,
        wide=PRIVACY.names,
        no_rings=True,
        anywhere=True,
        **context,
    )


@form_view
def airport_criteria(request: HttpRequest, code: str) -> HttpResponse:
    airport = services.overseen_airport(request.user, code)
    context = {"title": "Criteria of its studies", "airport": airport, "tab": "criteria"}
    values = services.criteria_of(airport)
    if not _may_change(request, airport):
        return render(request, "airports/facts.html", context | {"facts": shown_facts(CRITERION_INPUTS, values)})
    form = EditForm(request, input_fields(CRITERION_INPUTS), input_texts(CRITERION_INPUTS, values), airport)

    def save() -> HttpResponse:
        version = airport.inventory_version
        services.change_criteria(airport, form.changes, **form.by_whom)
        changed = airport.inventory_version != version
        messages.success(request, "Saved. Its studies will run again." if changed else "Nothing was changed.")
        return redirect("airport-criteria", airport.code)

    intro = (
        "The usual values suit most airports. After a change, the airport and its waiting proposals are studied again."
    )
    return form.attempt(save) or edit_page(
        request, form, CRITERIA_GROUPS, "airports/edit.html", intro=intro, wide=WIDE_CRITERIA, **context
    )


def _may_change(request: HttpRequest, airport: Airport) -> bool:
    if request.method == "POST":
        require_coordinator(request.user, airport.pk)
    return access_of(request.user).coordinates(airport.pk)
