"""The pages that list, show, add, edit and decommission stations."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from sites.airports.models import Airport
from sites.airports.services import visible_airport
from sites.airports.workflow import declared_rules
from sites.base.filters import filtered, keys_by_name, natural_order, page_of
from sites.base.forms import EditForm, edit_page, form_view
from sites.equipment.models import RadioType, stored_catalogue
from sites.licensees.models import Licensee
from sites.people.access import access_of, require_coordinator
from sites.stations.fields import FIELDS, Field, StationData
from sites.stations.filters import StationFilters
from sites.stations.forms import ANSWER_LABELS, CONFIRMED, ask_to_confirm, station_columns, station_form, station_groups
from sites.stations.models import Transmitter
from sites.stations.neighbours import neighbours_of
from sites.stations.services.inventory import unusual_at
from sites.stations.services.stations import Outcome, Unconfirmed, add_station, change_station, decommission_station
from sites.stations.views.lines import station_rows

_ORDERS = {"frequency": ("frequency_hz", "pk"), "licensee": ("licensee__name", "frequency_hz", "pk")}


def _find(request: HttpRequest, pk: int) -> Transmitter:
    return get_object_or_404(Transmitter.objects.visible_to(request.user).whole(), pk=pk)


def _searched_once(request: HttpRequest, keys: QuerySet[Any]) -> QuerySet[Any] | list[int]:
    """A search reads every station, and a paginator would run it twice: to count, and to fetch."""
    return list(keys) if request.GET.get("q") else keys


@require_safe
def station_list(request: HttpRequest) -> HttpResponse:
    filters = StationFilters(request.GET, Transmitter.objects.visible_to(request.user), request=request)
    access, stations, order = access_of(request.user), filtered(filters), _ORDERS.get(request.GET.get("sort", ""))
    airport = Airport.objects.visible_to(request.user).with_code(request.GET.get("airport", ""))
    # The keys first: sorting and skipping whole rows with their joins grows with the inventory.
    keys = stations.order_by(*order or ("airport__code", "name", "pk")).values_list("pk", flat=True)
    page = page_of(request, keys_by_name(stations) if airport and not order else _searched_once(request, keys))
    overseen = airport is not None and access.oversees(airport.pk)
    if overseen:
        filters.form.fields["airport"].widget = forms.HiddenInput()
    context = {
        "filters": filters,
        "page": page,
        "rows": station_rows(list(page), access, names_airport=airport is None),
        "airport": airport,
        "overseen": overseen,
        "may_add": airport is not None and access.coordinates(airport.pk),
        "is_filtered": bool(set(filters.form.changed_data) - ({"airport"} if airport else set())),
        "rough_count": airport.transmitters.current().rough().count() if airport and overseen else 0,
        "unlocated_count": airport.transmitters.current().unlocated().count() if airport and overseen else 0,
        "has_past": not page and airport is not None and airport.transmitters.exists(),
        "own_licensees": [] if "licensee" in request.GET else Licensee.objects.filter(pk__in=access.licensee_ids),
        "narrowed_to": [field for field in filters.form.hidden_fields() if field.value() and field.name != "airport"],
        "clear_url": f"{request.path}?airport={airport.code}" if airport and overseen else request.path,
    }
    return render(request, "stations/list.html", context)


@require_safe
def station(request: HttpRequest, pk: int) -> HttpResponse:
    found = _find(request, pk)
    if not found.open_to(request.user):
        return render(request, "stations/tag.html", {"tag": found})
    access, data = access_of(request.user), found.as_data()
    overseen = access.oversees(found.airport_id)
    neighbours = [(one, one.distance_open_to(request.user)) for one in neighbours_of(found)] if found.is_current else []
    if not all(is_open for _, is_open in neighbours):  # an order by distance would tell it
        neighbours.sort(key=lambda row: (row[0].distance_ft is not None, row[0].station.name))
    radio = found.radio or RadioType.objects.get(name=stored_catalogue().default_radio(found.frequency_hz)["name"])
    expires = data.period("licence_expires")
    titles = {rule.id: rule.question for rule in declared_rules()}
    context = {
        "station": found,
        "rx_channel": data.rx_channel,
        "radio": radio,
        "service": FIELDS["service"].labelled_choices[found.service],
        "cards": _facts_by_card(data),
        "neighbours": neighbours,
        "answers": [(titles.get(rule, rule), ANSWER_LABELS[answer]) for rule, answer in data.declarations],
        "expires": expires,
        "installed": data.period("installed_on"),
        "licence_expired": bool(expires and expires.last < timezone.localdate()),
        "extra": data.extra,
        "unusual": [one for one in unusual_at(found.airport) if one.station == found.name] if found.is_current else [],
        "overseen": overseen,
        "may_edit": found.is_current and access.coordinates(found.airport_id),
        "may_propose": found.state == Transmitter.State.ACTIVE and access.speaks_for(found.licensee_id),
        "may_report": access.coordinates(found.airport_id) or access.speaks_for(found.licensee_id),
    }
    return render(request, "stations/station.html", context)


def _facts_by_card(station: StationData) -> dict[str, list[tuple[Field, object]]]:
    """The filled-in fields that the page lists with no wording of its own."""
    cards: dict[str, list[tuple[Field, object]]] = {}
    for field in FIELDS.values():
        if field.card and (value := getattr(station, field.attribute)) not in (None, ""):
            cards.setdefault(field.card, []).append((field, field.labelled_choices.get(value, value)))
    return cards


@form_view
def station_new(request: HttpRequest, code: str) -> HttpResponse:
    """The query string may give first values, by column."""
    airport = visible_airport(request.user, code)
    require_coordinator(request.user, airport.pk)
    form = station_form(request, None, request.GET.dict())

    def save() -> HttpResponse:
        return _saved(form, partial(add_station, airport, station_columns(form, None)), "was added")

    return form.attempt(save) or _form_page(
        request,
        form,
        airport,
        title=f"Add a station at {airport.code}",
        button="Add the station",
        back_url=f"{reverse('station-list')}?airport={airport.code}",
    )


@form_view
def station_edit(request: HttpRequest, pk: int) -> HttpResponse:
    found = _find(request, pk)
    require_coordinator(request.user, found.airport_id)
    if not found.is_current:
        messages.warning(request, f"{found} is decommissioned, and stays on the record as it was.")
        return redirect("station", pk)
    form = station_form(request, found, {})

    def save() -> HttpResponse:
        return _saved(form, partial(change_station, found, station_columns(form, found)), "was saved")

    mates = found.antenna.transmitters.current().exclude(pk=pk)
    context = {"title": f"Edit {found}", "station": found, "mates": mates, "back_url": reverse("station", args=[pk])}
    return form.attempt(save) or _form_page(request, form, found.airport, **context)


@form_view
def station_decommission(request: HttpRequest, pk: int) -> HttpResponse:
    found = _find(request, pk)
    require_coordinator(request.user, found.airport_id)
    form = EditForm(request, {}, {}, found)
    form.fields["reason"].help_text = "Needed. It is kept on the record, and its licensee can read it."

    def save() -> HttpResponse:
        decommission_station(found, **form.by_whom)
        messages.success(request, f"{found} was decommissioned.")
        return redirect("station", pk)

    return form.attempt(save) or edit_page(
        request,
        form,
        title=f"Decommission {found}",
        intro="Studies will no longer protect it or count its signal. It stays on the record, and this cannot be "
        "undone. Its antenna counts as standing until you mark it taken down.",
        button="Decommission it",
        button_class="danger",
        back_url=reverse("station", args=[pk]),
    )


def _saved(form: EditForm, save: Callable[..., Outcome], what: str) -> HttpResponse:
    request = form.request
    try:
        outcome = save(**form.by_whom, confirmed=request.POST.getlist(CONFIRMED))
    except Unconfirmed as question:
        ask_to_confirm(form, question.values)
        raise
    messages.success(request, f"{outcome.station} {what}.")
    for notice in outcome.notices:
        messages.warning(request, notice.message)
    return redirect("station", outcome.station.pk)


def _form_page(request: HttpRequest, form: EditForm, airport: Airport, **context: Any) -> HttpResponse:
    antennas = sorted(airport.antennas.in_use().values_list("name", flat=True), key=natural_order)
    return edit_page(
        request, form, station_groups(), "stations/edit.html", airport=airport, antennas=antennas, **context
    )
