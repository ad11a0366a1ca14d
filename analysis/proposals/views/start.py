"""The editor's first page: where, and for whom."""

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from analysis.proposals.access import find_parties, require_applicant, require_may_propose
from analysis.proposals.contents import Contents
from analysis.proposals.contents.edits import with_change, with_removal, with_row
from analysis.proposals.forms import BASICS, NEW_ROW, STEPS, StartForm
from analysis.proposals.services.drafts import start_draft, untouched_draft
from analysis.proposals.views.common import whole_number
from sites.base.forms import show_error
from sites.errors import InputError
from sites.models import Airport, Licensee, Transmitter
from sites.people.access import signed_in
from sites.stations.fields import POSITION_COLUMNS


@require_http_methods(["GET", "HEAD", "POST"])
def start_page(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require_may_propose(user)
    if station_id := whole_number(request.GET.get("change") or request.GET.get("remove")):
        station = get_object_or_404(Transmitter.objects.visible_to(user).current(), pk=station_id)
        return _from_station(request, user, station)
    initial = {"airport": request.GET.get("airport", "").upper(), "licensee": request.GET.get("licensee", "")}
    form = StartForm(request.POST if request.method == "POST" else None, user, initial)
    if form.is_valid():
        row = NEW_ROW | _first_values(request)
        adds = form.cleaned_data["wish"] != "alter"
        try:
            airport, licensee = find_parties(user, form.cleaned_data["airport"], form.cleaned_data.get("licensee", ""))
        except InputError as error:
            show_error(form, error)
        else:
            return _open_draft(user, airport, licensee, Contents(stations=[row] if adds else [], before={}))
    return render(request, "proposals/start.html", {"form": form})


def _from_station(request: HttpRequest, user: User, station: Transmitter) -> HttpResponse:
    """The station's owner is the applicant, so only its members and the coordinators get through."""
    is_change = bool(request.GET.get("change"))
    licensee = station.licensee
    if licensee is None:
        raise PermissionDenied(f"{station} has no licensee who could apply.")
    require_applicant(user, station.airport, licensee)
    if request.method != "POST":
        return render(request, "proposals/start.html", {"station": station, "is_change": is_change})
    contents = (with_change if is_change else with_removal)(Contents(before={}), station.as_data())
    if is_change and (values := _first_values(request)):
        if values.keys() & set(POSITION_COLUMNS):
            # A new spot takes the place of the old, and of an antenna that other radios go on using.
            values = {**dict.fromkeys(POSITION_COLUMNS, ""), "antenna": station.name, **values}
        contents = with_row(contents, 0, {**contents.stations[0], **values, "name": station.name})
    return _open_draft(user, station.airport, licensee, contents)


def _open_draft(user: User, airport: Airport, licensee: Licensee, contents: Contents) -> HttpResponse:
    """Someone who looks into the form several times is left with one empty draft."""
    require_applicant(user, airport, licensee)
    draft = untouched_draft(airport, licensee, contents, actor=user)
    draft = draft or start_draft(airport, licensee, contents, actor=user)
    if not contents.stations:
        return redirect("proposal-edit", draft.pk)
    return redirect("proposal-step", draft.pk, 1, "radio" if contents.before else BASICS.slug)


def _first_values(request: HttpRequest) -> dict[str, str]:
    """A link can fill in the form, as those from the best channel and the best spot do."""
    return {column: value for step in STEPS for column in step.all_columns if (value := request.GET.get(column))}
