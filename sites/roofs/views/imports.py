"""The pages that upload a map file and preview it."""

from typing import Any

import numpy as np
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from sites.airports.services import visible_airport
from sites.base.filters import numbered_page
from sites.base.forms import form_view
from sites.base.values import format_number
from sites.base.values.text import printable
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import require_coordinator, signed_in
from sites.roofs import geometry
from sites.roofs.importing.contents import MAX_BYTES, MAX_FEATURES, MAX_MEGABYTES
from sites.roofs.importing.features import STOREY_FT, Reading
from sites.roofs.importing.files import FORMATS
from sites.roofs.importing.overpass import overpass_query
from sites.roofs.importing.plan import Entry, Plan, plan_import, read_for
from sites.roofs.importing.services import apply_import, keep_upload
from sites.roofs.layout import Layout, LocalGate, LocalRoof
from sites.roofs.maps.base_map import MAX_DRAWN
from sites.roofs.models import MapUpload
from sites.roofs.views.features import ROWS_A_PAGE, layout_map


class MapFileForm(forms.Form):
    file = forms.FileField(
        label="Map file", help_text=f"{FORMATS}, up to {MAX_MEGABYTES} MB and {MAX_FEATURES:,} features."
    )


@form_view
def map_upload(request: HttpRequest, code: str) -> HttpResponse:
    airport = visible_airport(request.user, code)
    require_coordinator(request.user, airport.pk)
    form = MapFileForm(request.POST, request.FILES) if request.method == "POST" else MapFileForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            upload = keep_upload(airport, file.name, file.read(MAX_BYTES + 1), actor=signed_in(request))
        except InputError as error:
            form.add_error("file", str(error))
        else:
            return redirect("map-import", upload.pk)
    return render(request, "roofs/upload.html", {"airport": airport, "form": form, "query": overpass_query(airport)})


@form_view
def map_preview(request: HttpRequest, pk: int) -> HttpResponse:
    """Each button but Discard first saves the choices of the rows on the page."""
    user = signed_in(request)
    upload = get_object_or_404(MapUpload.objects.filter(actor=user), pk=pk)
    airport, posted, refusal = upload.airport, request.POST, ""
    require_coordinator(user, airport.pk)
    if "discard" in posted:
        upload.delete()
        return redirect("roofs", airport.code)
    try:
        reading = read_for(airport, bytes(upload.content))
    except InputError as error:  # the airport's reference point has moved
        messages.error(request, str(error))
        return redirect("map-import-new", airport.code)
    if request.method == "POST":
        _save_choices(upload, reading, posted)
    keys, osm = {found.key for found in reading.found}, upload.choices.get("openstreetmap")
    choices = {key: chosen for key, chosen in upload.choices.get("features", {}).items() if key in keys}
    if "apply" in posted:
        try:
            if osm is None and not reading.is_openstreetmap:
                raise InputError("Say whether the data came from OpenStreetMap.")
            about: dict[str, Any] = {
                "file_name": upload.file_name,
                "reason": posted.get("reason"),
                "seen_stamp": posted.get("stamp"),
            }
            done = apply_import(airport, reading, choices, osm, actor=user, **about)
        except (InputError, StateError) as error:
            refusal = str(error)
        else:
            upload.delete()
            messages.success(request, f"{upload.file_name} was imported. {done.headline}")
            return redirect("roofs", airport.code)
    plan = plan_import(airport, reading, choices, osm)
    page = numbered_page(plan.entries, ROWS_A_PAGE, posted.get("go") or posted.get("page"))
    context = {
        "airport": airport,
        "upload": upload,
        "plan": plan,
        "page": page,
        "rows": [_row(entry, choices.get(entry.found.key, {})) for entry in page],
        "openstreetmap": osm,
        "refusal": refusal,
        "reason": posted.get("reason", ""),
        "storey_ft": STOREY_FT,
    }
    return render(request, "roofs/preview.html", context | layout_map(airport, _planned_layout(plan)))


def _save_choices(upload: MapUpload, reading: Reading, posted: QueryDict) -> None:
    """Keep only what differs from what the page showed, so that a value left alone is no correction."""
    keys, features = {found.key for found in reading.found}, upload.choices.setdefault("features", {})
    for row in range(1, ROWS_A_PAGE + 1):
        if (key := posted.get(f"key-{row}")) not in keys:
            continue
        chosen: dict[str, Any] = {"include": f"include-{row}" in posted}
        for name in ("name", "height_ft"):
            typed = posted.get(f"{name}-{row}")
            if typed is not None and typed != posted.get(f"shown-{name}-{row}"):
                chosen[name] = printable(typed[:500])
        features[key] = features.get(key, {}) | chosen
    if posted.get("openstreetmap") in ("yes", "no"):
        upload.choices["openstreetmap"] = posted["openstreetmap"] == "yes"
    MapUpload.objects.filter(pk=upload.pk).update(choices=upload.choices)


def _row(entry: Entry, chosen: dict[str, Any]) -> dict[str, Any]:
    height = "" if entry.height_ft is None else format_number(entry.height_ft)
    return {"entry": entry, "name": chosen.get("name", entry.name), "height_ft": chosen.get("height_ft", height)}


def _planned_layout(plan: Plan) -> Layout:
    origin, included = plan.airport.origin, [entry for entry in plan.entries if entry.is_included]
    roofs, gates = ([e for e in included if e.found.noun == noun][: MAX_DRAWN + 1] for noun in ("roof", "gate"))
    areas = geometry.areas_in_feet(origin, [geometry.area_of(entry.shape) for entry in roofs])
    points = geometry.to_feet(origin, np.array([entry.shape for entry in gates]).reshape(-1, 2)).tolist()
    return Layout(
        tuple(LocalRoof(None, e.name, a, e.height_ft, e.height_is_estimate) for e, a in zip(roofs, areas, strict=True)),
        tuple(LocalGate(None, entry.name, *point) for entry, point in zip(gates, points, strict=True)),
        plan.credit,
    )
