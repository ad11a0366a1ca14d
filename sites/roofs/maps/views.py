"""The pages that draw on the map and choose what lies under it, and the reader of pasted positions."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from sites.airports.models import Airport
from sites.airports.services import visible_airport
from sites.base.forms import EditForm, edit_page, form_view, input_fields, input_texts
from sites.base.geometry import MAX_BROADCAST_MILES, MAX_MILES
from sites.errors import InputError
from sites.people.access import access_of, require_coordinator, signed_in
from sites.roofs.maps import background, drawing, pictures
from sites.roofs.maps.base_map import base_map, picture_json
from sites.roofs.maps.positions import read_position, require_near


@require_POST
def position_read(request: HttpRequest) -> HttpResponse:
    """Answers the position picker with the position in `text`, or with why there is none. It stores nothing."""
    airport = visible_airport(request.user, code) if (code := request.POST.get("airport")) else None
    try:
        position, is_view = read_position(request.POST.get("text", ""))
        if airport:
            miles = MAX_MILES if "from_device" in request.POST else MAX_BROADCAST_MILES
            require_near(position, airport.origin, airport.code, miles)
    except InputError as error:
        return JsonResponse({"refusal": str(error)})
    return JsonResponse(position._asdict() | {"is_view": is_view})


@form_view
def map_background(request: HttpRequest) -> HttpResponse:
    user, refusal = signed_in(request), ""
    background.require_administrator(user)
    if request.method == "POST":
        try:
            background.choose_background(request.POST.get("background"), actor=user)
        except InputError:
            refusal = "Nothing was saved. Choose one of the backgrounds below."
        else:
            messages.success(request, "Saved.")
            return redirect("map-background")
    context = {"backgrounds": background.backgrounds(), "chosen": background.current_choice(), "refusal": refusal}
    return render(request, "maps/background.html", context)


@form_view
def map_drawing(request: HttpRequest, code: str) -> HttpResponse:
    """The drawing page. It saves without leaving, so a refusal costs neither the drawing nor its undo steps."""
    airport = _coordinated(request, code)
    if request.method != "POST":
        data = base_map(airport)
        ids = ({one["id"] for one in data["layout"][nouns]} for nouns in ("roofs", "gates"))
        context = {"airport": airport, "map": data, "features": drawing.drawn_features(airport, *ids)}
        return render(request, "maps/drawing.html", context)
    try:
        changes = drawing.read_changes(request.POST.get("changes", ""))
        drawing.save_drawing(airport, changes, actor=signed_in(request), reason=request.POST.get("reason", ""))
    except InputError as error:
        return render(request, "maps/drawing_refused.html", {"refusal": error})
    messages.success(request, "The drawing was saved." if changes else "Nothing was changed.")
    return HttpResponseClientRedirect(reverse("roofs", args=[airport.code]))


@form_view
def picture_upload(request: HttpRequest, code: str) -> HttpResponse:
    airport, refusal = _coordinated(request, code), ""
    if request.method == "POST":
        try:
            if (file := request.FILES.get("file")) is None:
                raise InputError("Choose a file first.")
            pictures.keep_picture(airport, file.name or "", file.read(pictures.MAX_BYTES + 1), actor=signed_in(request))
        except InputError as error:
            refusal = str(error)
        else:
            return redirect("map-picture", airport.code)
    context = {"airport": airport, "refusal": refusal, "picture": pictures.picture_at(airport)}
    limits = {"megabytes": pictures.MAX_MEGABYTES, "megapixels": pictures.MAX_MEGAPIXELS}
    return render(request, "maps/picture_upload.html", context | limits)


@form_view
def picture_edit(request: HttpRequest, code: str) -> HttpResponse:
    airport = _coordinated(request, code)
    picture, inputs = pictures.picture_at(airport), pictures.PLACING_INPUTS
    if picture is None:
        return redirect("map-picture-upload", airport.code)
    form = EditForm(request, input_fields(inputs), input_texts(inputs, pictures.placing_of(picture)), picture)
    form.fields["opacity_percent"].widget = forms.NumberInput({"type": "range", "min": 10, "max": 100})

    def save() -> HttpResponse:
        if "delete" in request.POST:
            pictures.remove_picture(airport, **form.by_whom)
            messages.success(request, "The picture was removed.")
        else:
            pictures.place_picture(airport, form.current | form.changes, **form.by_whom)
            messages.success(request, f"The picture lies under {airport.code}'s maps.")
        return redirect("roofs", airport.code)

    return form.attempt(save) or edit_page(
        request,
        form,
        (),
        "maps/picture.html",
        title=f"Picture: {picture}",
        airport=airport,
        tab="roofs",
        back_url=reverse("roofs", args=[airport.code]),
        map=base_map(airport) | {"picture": None},
        picture=picture_json(airport, picture),
    )


@require_safe
def picture_file(request: HttpRequest, code: str) -> HttpResponse:
    """The picture, for whoever may see its airport. Until it is placed, it is its coordinators' alone."""
    airport = visible_airport(request.user, code)
    picture = pictures.picture_at(airport)
    if picture is None or not (picture.points or access_of(request.user).coordinates(airport.pk)):
        raise Http404
    headers = {"ETag": f'"{picture.checksum}"', "Cache-Control": "private, no-cache"}  # so that access is checked
    if request.headers.get("If-None-Match") == headers["ETag"]:
        return HttpResponse(status=304, headers=headers)
    return HttpResponse(bytes(picture.content), content_type="image/webp", headers=headers)


def _coordinated(request: HttpRequest, code: str) -> Airport:
    airport = visible_airport(request.user, code)
    require_coordinator(request.user, airport.pk)
    return airport
