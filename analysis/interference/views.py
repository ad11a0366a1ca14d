"""The pages around a report: the list, the form that makes one, and working backwards with bare frequencies."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from analysis.interference.filters import ReportFilters
from analysis.interference.inputs import STORY, UNKNOWN_TRANSMITTER
from analysis.interference.models import InterferenceReport
from analysis.interference.reporting import report_interference
from analysis.interference.tracing import work_backwards
from analysis.proposals.views.common import whole_number
from sites.base.editing.filters import filtered, page_of
from sites.base.editing.forms import input_fields
from sites.base.forms import show_error
from sites.base.values import format_channel
from sites.errors import InputError
from sites.models import Airport, Transmitter
from sites.people.access import access_of, require, signed_in

MOST_RECEIVERS = 600  # past this many, the airport is chosen first


@require_safe
def report_list(request: HttpRequest) -> HttpResponse:
    filters = ReportFilters(request.GET, InterferenceReport.objects.visible_to(request.user).whole())
    reports = filtered(filters).order_by(F("resolved_at").desc(nulls_first=True), "-pk")
    return render(request, "interference/list.html", {"filters": filters, "page": page_of(request, reports)})


class ReceiverField(forms.ModelChoiceField[Transmitter]):
    def label_from_instance(self, station: Transmitter) -> str:
        channel = station.rx_frequency_hz or station.frequency_hz, station.rx_spacing_hz or station.spacing_hz
        return f"{station.airport}: {station.name}, {format_channel(channel)} MHz"


@require_http_methods(["GET", "HEAD", "POST"])
def new_report(request: HttpRequest) -> HttpResponse:
    access = access_of(request.user)
    require(access.is_member or access.is_coordinator, "Only a receiver's owner or a coordinator may report.")
    ours = Q(airport__in=access.coordinated_airport_ids) | Q(licensee__in=access.licensee_ids)
    receivers = (
        Transmitter.objects.current().exclude(role="transmitter").filter(Q() if access.is_administrator else ours)
    )
    given = receivers.filter(pk=whole_number(request.GET.get("station")) or 0).first()
    airport = given.airport if given else Airport.objects.with_code(request.GET.get("airport", ""))
    at_airport = receivers.filter(airport=airport) if airport else receivers
    count = at_airport.count()
    if not airport and count > MOST_RECEIVERS:
        airports = Airport.objects.filter(pk__in=receivers.values("airport"))
        return render(request, "interference/new.html", {"airports": airports})
    choices = at_airport.select_related("airport").order_by("airport__code", "name")
    initial = {"station": given or (choices.first() if count == 1 else None)}
    form = forms.Form(request.POST if request.method == "POST" else None, initial=initial)
    form.fields["station"] = ReceiverField(choices, label="Which receiver hears it?", empty_label="Choose one")
    form.fields.update(input_fields(STORY))
    if form.is_valid():
        story = {one.name: form[one.name].data for one in STORY}
        try:
            report = report_interference(form.cleaned_data["station"], story, actor=signed_in(request))
        except InputError as error:
            show_error(form, error)
        else:
            told = "" if access.coordinates(report.airport_id) else " The airport's coordinator has been told."
            messages.success(request, f"The report is on file.{told}")
            return redirect(report)
    return render(request, "interference/new.html", {"form": form if count else None})


@require_safe
def unknown_transmitter(request: HttpRequest) -> HttpResponse:
    # A report links here with its receiver's frequency, which fills the form without sending it.
    initial = {"heard_mhz": request.GET.get("receiver_mhz"), "airport": request.GET.get("airport")}
    form = forms.Form(request.GET if "heard_mhz" in request.GET else None, initial=initial)
    form.fields.update(input_fields(UNKNOWN_TRANSMITTER))
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        try:
            context["unknowns"] = work_backwards(form.cleaned_data, request.user)
        except InputError as error:
            show_error(form, error)
    return render(request, "interference/unknown.html", context)
