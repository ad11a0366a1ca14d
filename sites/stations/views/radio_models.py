"""The page on which a coordinator ties makes and models to types of the catalogue."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from sites.base.forms import EditForm, form_view
from sites.base.values.text import squashed
from sites.equipment.models import RadioModel, RadioType
from sites.equipment.services import require_editor
from sites.errors import InputError
from sites.stations.services.radio_models import tie_model, untie_model, untied_models


@form_view
def radio_models(request: HttpRequest) -> HttpResponse:
    require_editor(request.user)
    form = EditForm(request, {}, {})

    def save() -> HttpResponse:
        name, radio = request.POST.get("name", ""), request.POST.get("radio", "")
        if radio:
            tie = tie_model({"name": name, "radio": radio}, **form.by_whom)
            messages.success(request, f"{tie} is studied as {tie.radio}, wherever a station has no type of its own.")
        elif found := RadioModel.objects.filter(key=squashed(name)).first():
            untie_model(found, **form.by_whom)
            messages.success(request, f"{found} is no longer tied to a type.")
        else:
            raise InputError("Choose a radio type.")
        return redirect("radio-models")

    if saved := form.attempt(save):
        return saved
    rows = [(name, "", count) for name, count in untied_models(request.user)]
    rows += [(tie.name, tie.radio.name, 0) for tie in RadioModel.objects.select_related("radio")]
    return render(
        request, "stations/radio_models.html", {"form": form, "rows": rows, "radios": RadioType.objects.all()}
    )
