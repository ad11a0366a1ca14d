"""The pages of surveyed distances and measured isolation."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from sites.airports.services import overseen_airport, visible_airport
from sites.base.filters import natural_order, page_of
from sites.base.forms import EditForm, Group, edit_page, form_view, input_fields, input_texts
from sites.people.access import access_of, require_coordinator
from sites.stations.models import AntennaPair
from sites.stations.neighbours import distance_ft
from sites.stations.services.pairs import ENDS, FIGURES, add_pair, change_pair, delete_pair

DOUBTFUL_RATIO = 1.5  # a survey this far from the positions suggests that one of them is wrong


def _find(request: HttpRequest, pk: int) -> AntennaPair:
    pairs = AntennaPair.objects.visible_to(request.user).select_related("antenna_a__airport", "antenna_b")
    pair = get_object_or_404(pairs, pk=pk)
    require_coordinator(request.user, pair.antenna_a.airport_id)
    return pair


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
        "may_edit": access_of(request.user).coordinates(airport.pk),
    }
    return render(request, "stations/pairs.html", context)


@form_view
def pair_new(request: HttpRequest, code: str) -> HttpResponse:
    airport = visible_airport(request.user, code)
    require_coordinator(request.user, airport.pk)
    form = EditForm(request, input_fields([*ENDS, *FIGURES]), request.GET.dict())
    names = sorted(airport.antennas.in_use().values_list("name", flat=True), key=natural_order)
    for end in ENDS:
        form.fields[end.name].widget = forms.Select(choices=[("", "Choose"), *((name, name) for name in names)])
    back_url = reverse("airport-pairs", args=[airport.code])

    def save() -> HttpResponse:
        pair = add_pair(airport, form.changes, **form.by_whom)
        messages.success(request, f"The measurement between {pair} was added. Studies will run again.")
        return redirect(back_url)

    groups = [
        Group("Between", [end.name for end in ENDS]),
        Group("Figures", [one.name for one in FIGURES], "Give either, or both."),
    ]
    return form.attempt(save) or edit_page(
        request, form, groups, title=f"Add a measurement at {airport.code}", button="Add it", back_url=back_url
    )


@form_view
def pair_edit(request: HttpRequest, pk: int) -> HttpResponse:
    pair = _find(request, pk)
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
        request, form, (), "stations/pair_edit.html", title=f"Between {pair}", pair=pair, back_url=back_url
    )
