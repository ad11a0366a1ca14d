"""The page on which a coordinator confirms an airport's unusual figures."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from sites.airports.services import visible_airport
from sites.base.forms import EditForm, form_view
from sites.errors import InputError
from sites.people.access import access_of, require
from sites.stations.services.inventory import unusual_at
from sites.stations.services.stations import confirm_values


@form_view
def unusual_values(request: HttpRequest, code: str) -> HttpResponse:
    airport, access = visible_airport(request.user, code), access_of(request.user)
    require(access.oversees(airport.pk), "Only the airport's overseers may see that.")
    form = EditForm(request, {}, {})

    def save() -> HttpResponse:
        ticked = (text.partition(";") for text in request.POST.getlist("confirm"))
        chosen = {(station, confirmation) for confirmation, _, station in ticked}
        if not (count := confirm_values(airport, chosen, **form.by_whom)):
            raise InputError("Those figures have changed since." if chosen else "Tick each figure that is right.")
        messages.success(request, "1 figure was confirmed." if count == 1 else f"{count:,} figures were confirmed.")
        return redirect("unusual-values", airport.code)

    if saved := form.attempt(save):
        return saved
    keys = dict(airport.transmitters.current().values_list("name", "pk"))
    rows = [(one, keys.get(one.station)) for one in unusual_at(airport) if one.station in keys]
    context = {
        "airport": airport,
        "form": form,
        "may_confirm": access.coordinates(airport.pk),
        "asked": [row for row in rows if not row[0].confirmed],
        "confirmed": [row for row in rows if row[0].confirmed],
    }
    return render(request, "stations/unusual.html", context)
