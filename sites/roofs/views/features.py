"""The pages that list, add, change and delete an airport's roofs and gates."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from sites.airports.models import Airport
from sites.airports.services import visible_airport
from sites.base.filters import page_of
from sites.base.forms import EditForm, edit_page, form_view, input_fields, input_texts
from sites.people.access import access_of, require_coordinator
from sites.roofs import services
from sites.roofs.importing.features import STOREY_FT
from sites.roofs.inputs import GATE_INPUTS, ROOF_INPUTS
from sites.roofs.layout import Layout, airport_layout
from sites.roofs.maps.base_map import MAX_DRAWN, base_map
from sites.roofs.models import Gate, Roof

ROWS_A_PAGE = 400


def layout_map(airport: Airport, layout: Layout) -> dict[str, Any]:
    """The context of roofs/map.html: the runways, roofs and gates, with no antenna."""

    is_cut = max(len(layout.roofs), len(layout.gates)) > MAX_DRAWN
    return {"map": base_map(airport, layout), "drawn_at_most": MAX_DRAWN if is_cut else None}


@require_safe
def roofs_and_gates(request: HttpRequest, code: str) -> HttpResponse:
    airport = visible_airport(request.user, code)
    layout, access = airport_layout(airport), access_of(request.user)
    gate_counts, roof_names = Counter(gate.roof_id for gate in layout.gates), {r.id: r.name for r in layout.roofs}
    roofs = sorted(layout.roofs, key=lambda roof: not gate_counts[roof.id])  # those with gates first
    page = page_of(request, [*roofs, *layout.gates], ROWS_A_PAGE)
    shown = {id(feature) for feature in page}
    gates_by_roof: dict[str, list[Any]] = {}
    for gate in layout.gates:
        if id(gate) in shown:
            gates_by_roof.setdefault(roof_names.get(gate.roof_id, ""), []).append(gate)
    context = {
        "airport": airport,
        "layout": layout,
        "page": page,
        "roofs": [(roof, gate_counts[roof.id]) for roof in roofs if id(roof) in shown],
        "gates_by_roof": sorted(gates_by_roof.items(), key=lambda group: (not group[0], group[0])),
        "oversees": access.oversees(airport.pk),
        "may_edit": access.coordinates(airport.pk),
    }
    return render(request, "roofs/list.html", context | layout_map(airport, layout))


@form_view
def feature_new(request: HttpRequest, code: str, noun: str) -> HttpResponse:
    airport = visible_airport(request.user, code)
    require_coordinator(request.user, airport.pk)
    inputs, add = (ROOF_INPUTS, services.add_roof) if noun == "roof" else (GATE_INPUTS, services.add_gate)
    form = EditForm(request, input_fields(inputs), {})

    def save() -> HttpResponse:
        messages.success(request, f"The {noun} {add(airport, form.changes, **form.by_whom)} was added.")
        return redirect("roofs", airport.code)

    return form.attempt(save) or _page(request, form, airport, title=f"Add a {noun}", button=f"Add the {noun}")


@form_view
def feature_edit(request: HttpRequest, pk: int, model: type[Roof] | type[Gate]) -> HttpResponse:
    feature: Roof | Gate = get_object_or_404(model.objects.visible_to(request.user), pk=pk)
    airport, inputs, noun = feature.airport, services.inputs_of(feature), services.noun_of(feature)
    require_coordinator(request.user, airport.pk)
    form = EditForm(request, input_fields(inputs), input_texts(inputs, services.values_of(feature)), feature)
    if isinstance(feature, Roof) and feature.height_is_estimate:
        form.fields[
            "height_ft"
        ].help_text = f"An estimate, at {STOREY_FT} ft a storey. Give the true height if you can."

    def save() -> HttpResponse:
        if "delete" in request.POST:
            services.delete_feature(feature, **form.by_whom)
            messages.success(request, f"The {noun} {feature} was deleted.")
        else:
            services.change_feature(feature, form.changes, **form.by_whom)
            messages.success(request, "Saved.")
        return redirect("roofs", airport.code)

    origin = ", ".join(filter(None, [feature.get_source_display(), feature.source_id, feature.credit]))
    intro = f"Source: {origin}. An import keeps what you change here."
    title = f"{noun.capitalize()}: {feature}"
    return form.attempt(save) or _page(request, form, airport, title=title, intro=intro, feature=feature)


def _page(request: HttpRequest, form: EditForm, airport: Airport, **context: Any) -> HttpResponse:
    context |= {"airport": airport, "tab": "roofs", "wide": ["outline"], "back_url": reverse("roofs", args=[airport])}
    return edit_page(request, form, (), "roofs/edit.html", no_rings=True, **context)
