"""The pages of the background, and the reader of pasted positions."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from sites.airports.services import visible_airport
from sites.base.forms import form_view
from sites.base.geometry import MAX_BROADCAST_MILES, MAX_MILES
from sites.errors import InputError
from sites.maps import background
from sites.maps.positions import read_position, require_near
from sites.people.access import signed_in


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
