"""The pages of antennas, and of what was measured between them."""

from collections.abc import Iterable

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_safe

from sites.airports.models import Airport
from sites.airports.services import overseen_airport, visible_airport
from sites.airports.workflow import workflow
from sites.base.filters import filtered, keys_by_name, natural_order, page_of
from sites.base.forms import EditForm, Group, edit_page, form_view, input_fields, input_texts
from sites.base.values import format_number
from sites.base.values.text import printable
from sites.equipment.models import stored_catalogue
from sites.equipment.plots import SweepPlot, sweep_plot
from sites.people.access import access_of, require_coordinator
from sites.stations.fields import ANTENNA_COLUMNS, columns_in
from sites.stations.filters import AntennaFilters
from sites.stations.forms import POSITION_HELP, form_field
from sites.stations.models import Antenna, AntennaPair, Transmitter
from sites.stations.neighbours import distance_ft
from sites.stations.services.antennas import NAME, REMOVED_ON, change_antenna, report_removal, unconfirmed_notes
from sites.stations.services.pairs import ENDS, FIGURES, add_pair, change_pair, delete_pair
from sites.stations.services.placement import placement_of

PLACEMENT = [column for column in columns_in("antenna") if column in ANTENNA_COLUMNS]


def _find_antenna(request: HttpRequest, pk: int) -> Antenna:
    return get_object_or_404(Antenna.objects.visible_to(request.user).select_related("airport"), pk=pk)


def _cells(antenna: Antenna) -> dict[str, str]:
    stated = {name: value for name, value in placement_of(antenna).items() if value not in (None, "")}
    return {name: value if isinstance(value, str) else format_number(value) for name, value in stated.items()}


@require_safe
def antenna_list(request: HttpRequest, code: str) -> HttpResponse:
    airport = overseen_airport(request.user, code)
    filters = AntennaFilters(request.GET, airport.antennas.all())
    page = page_of(request, keys_by_name(filtered(filters)))
    found = Antenna.objects.prefetch_related("transmitters").in_bulk(list(page))
    context = {
        "airport": airport,
        "filters": filters,
        "page": page,
        "antennas": [found[pk] for pk in page if pk in found],
        "retired_count": airport.antennas.retired().count(),
        "may_add": access_of(request.user).coordinates(airport.pk),
    }
    return render(request, "stations/antennas.html", context)


@require_safe
def antenna(request: HttpRequest, pk: int) -> HttpResponse:
    found, access = _find_antenna(request, pk), access_of(request.user)
    stations = Transmitter.objects.visible_to(request.user).filter(antenna=found).select_related("licensee")
    pairs = AntennaPair.objects.visible_to(request.user).filter(Q(antenna_a=found) | Q(antenna_b=found))
    first_values = urlencode({"antenna": found.name, **_cells(found)})
    context = {
        "antenna": found,
        "state": found.state,
        "stations": [(station, station.open_to(request.user)) for station in stations.order_by("state", "name")],
        "pairs": pairs.select_related("antenna_a", "antenna_b"),
        "overseen": access.oversees(found.airport_id),
        "may_edit": access.coordinates(found.airport_id),
        "add_url": f"{reverse('station-new', args=[found.airport.code])}?{first_values}",
    }
    return render(request, "stations/antenna.html", context)


@form_view
def antenna_edit(request: HttpRequest, pk: int) -> HttpResponse:
    found, catalogue = _find_antenna(request, pk), stored_catalogue()
    require_coordinator(request.user, found.airport_id)
    fields = input_fields([NAME]) | {column: form_field(column, catalogue) for column in PLACEMENT}
    form = EditForm(request, fields, {"name": found.name, **_cells(found)}, found)
    context = {"title": f"Edit the antenna {found}", "back_url": reverse("antenna", args=[pk])}

    def save() -> HttpResponse:
        notes = change_antenna(found, form.changes, **form.by_whom)
        messages.success(request, f"{found} was saved.")
        for note in notes:
            messages.warning(request, note)
        if notes and unconfirmed_notes(found):
            return redirect("unusual-values", found.airport.code)
        return redirect("antenna", pk)

    intro = "Every radio on it moves with it. A change of position, height or gain drops what was measured for it."
    groups = [Group("", ["name"]), Group("Position", PLACEMENT, POSITION_HELP)]
    return form.attempt(save) or edit_page(request, form, groups, intro=intro, airport=found.airport, **context)


@form_view
def antenna_remove(request: HttpRequest, pk: int) -> HttpResponse:
    found = _find_antenna(request, pk)
    require_coordinator(request.user, found.airport_id)
    form = EditForm(request, input_fields([REMOVED_ON]), {}, found)

    def save() -> HttpResponse:
        report_removal(found, form.changes, **form.by_whom)
        messages.success(request, f"{found} is marked as taken down.")
        return redirect("antenna", pk)

    return form.attempt(save) or edit_page(
        request,
        form,
        title=f"Mark {found} as taken down",
        intro="Do this once the antenna and its cable are off the building.",
        button="Mark it as taken down",
        back_url=reverse("antenna", args=[pk]),
    )


DOUBTFUL_RATIO = 1.5  # a survey this far from the positions suggests that one of them is wrong


def _find_pair(request: HttpRequest, pk: int) -> AntennaPair:
    pairs = AntennaPair.objects.visible_to(request.user).select_related("antenna_a__airport", "antenna_b")
    pair = get_object_or_404(pairs, pk=pk)
    require_coordinator(request.user, pair.antenna_a.airport_id)
    return pair


def _plots(airport: Airport, pairs: Iterable[AntennaPair]) -> list[tuple[AntennaPair, SweepPlot]]:
    swept = [pair for pair in pairs if pair.isolation_sweep]
    names = [(pair.antenna_a.name, pair.antenna_b.name) for pair in swept]
    formulas = workflow().isolation_by_formula(airport, names) if swept else []
    return [
        (pair, sweep_plot(pair.isolation_sweep, pair.channels, formula))
        for pair, formula in zip(swept, formulas, strict=True)
    ]


@require_safe
def pair_list(request: HttpRequest, code: str) -> HttpResponse:
    airport = overseen_airport(request.user, code)
    pairs = AntennaPair.objects.filter(antenna_a__airport=airport).select_related("antenna_a", "antenna_b")
    page, rows = page_of(request, pairs.order_by("antenna_a__name", "antenna_b__name", "pk")), []
    for pair in page:
        apart_ft, surveyed_ft = distance_ft(pair.antenna_a, pair.antenna_b, airport.origin), pair.distance_ft
        both_ft = [apart_ft, surveyed_ft] if apart_ft is not None and surveyed_ft else [0]
        rows.append((pair, apart_ft, max(both_ft) > DOUBTFUL_RATIO * min(both_ft)))
    context = {
        "airport": airport,
        "page": page,
        "rows": rows,
        "plots": _plots(airport, page),
        "to_measure": workflow().advice_on_measuring(airport),
        "may_edit": access_of(request.user).coordinates(airport.pk),
    }
    return render(request, "pairs/list.html", context)


@form_view
def pair_new(request: HttpRequest, code: str) -> HttpResponse:
    """With ?antenna_a= and ?antenna_b=, it starts with those two, or leads to what is on file for them."""
    airport = visible_airport(request.user, code)
    require_coordinator(request.user, airport.pk)
    asked = airport.antennas.in_use().filter(name__in=[printable(request.GET.get(end.name, "")) for end in ENDS])
    if request.method != "POST" and (
        known := AntennaPair.objects.filter(antenna_a__in=asked, antenna_b__in=asked).first()
    ):
        return redirect("pair-edit", known.pk)
    form = EditForm(request, input_fields([*ENDS, *FIGURES]), request.GET.dict())
    names = sorted(airport.antennas.in_use().values_list("name", flat=True), key=natural_order)
    for end in ENDS:
        form.fields[end.name].widget = forms.Select(choices=[("", "Choose"), *((name, name) for name in names)])
    back_url = reverse("airport-pairs", args=[airport.code])

    def save() -> HttpResponse:
        pair = add_pair(airport, form.changes, **form.by_whom)
        messages.success(request, f"The measurement between {pair} was added. Studies will run again.")
        return redirect(back_url + (f"#pair-{pair.pk}" if pair.isolation_sweep else ""))

    groups = [
        Group("Between", [end.name for end in ENDS]),
        Group(
            "Figures",
            [one.name for one in FIGURES],
            "Give a distance, an isolation, or both. The isolation is one figure, or a file.",
        ),
    ]
    return form.attempt(save) or edit_page(
        request, form, groups, title=f"Add a measurement at {airport.code}", button="Add it", back_url=back_url
    )


@form_view
def pair_edit(request: HttpRequest, pk: int) -> HttpResponse:
    pair = _find_pair(request, pk)
    form = EditForm(request, input_fields(FIGURES), input_texts(FIGURES, pair.figures), pair)
    back_url = reverse("airport-pairs", args=[pair.antenna_a.airport.code])

    def save() -> HttpResponse:
        if "delete" in request.POST:
            delete_pair(pair, **form.by_whom)
            messages.success(request, "The measurement was deleted. Studies go back to the calculated figure.")
        else:
            change_pair(pair, form.changes, **form.by_whom)
            messages.success(request, "Saved.")
        return redirect(back_url)

    return form.attempt(save) or edit_page(
        request,
        form,
        (),
        "pairs/edit.html",
        title=f"Between {pair}",
        pair=pair,
        plots=_plots(pair.antenna_a.airport, [pair]),
        back_url=back_url,
    )
