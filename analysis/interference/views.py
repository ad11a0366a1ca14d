"""The pages of interference reports, and of the search for an unknown transmitter."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.db.models import F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from analysis.interference import services
from analysis.interference.filters import ReportFilters
from analysis.interference.inputs import ATTENUATOR, KNOWN, RESOLUTION, STORY, UNKNOWN_TRANSMITTER
from analysis.interference.models import InterferenceReport
from analysis.interference.suspects import (
    attenuator_reading,
    combined_of,
    find_unknown_transmitters,
    suspects_of,
    unknowns_of,
)
from analysis.proposals.views.common import whole_number
from analysis.rf.products.culprit import ATTENUATOR_STEPS
from analysis.studies.services import airport_snapshot
from sites.base.filters import filtered, page_of
from sites.base.forms import input_fields, input_texts, show_error, version_field
from sites.base.inputs import Input, text
from sites.base.mail import outcome_sentences, outcomes_of
from sites.base.values import format_channel
from sites.base.versions import StateError
from sites.errors import InputError
from sites.models import Airport, Transmitter
from sites.people.access import access_of, require, signed_in

MOST_RECEIVERS = 600  # past this many, the airport is chosen first
MOST_TO_CHECK = 6
SHORT_LIST = 5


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
            report = services.report_interference(form.cleaned_data["station"], story, actor=signed_in(request))
        except InputError as error:
            show_error(form, error)
        else:
            outcomes = outcomes_of(report)
            level = messages.WARNING if any(one.is_trouble for one in outcomes) else messages.SUCCESS
            messages.add_message(request, level, f"The report is on file. {outcome_sentences(outcomes)}".strip())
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
            context["unknowns"] = find_unknown_transmitters(form.cleaned_data, request.user)
        except InputError as error:
            show_error(form, error)
    return render(request, "interference/unknown.html", context)


# By the name that its button sends, which is also its place on the page.
FORMS: dict[str, Sequence[Input]] = {
    "story": STORY,
    "attenuator": ATTENUATOR,
    "unknown": (KNOWN,),
    "resolve": RESOLUTION[:2],
    "reopen": (text("reason", "Why open it again?", 1000),),
}


@require_http_methods(["GET", "HEAD", "POST"])
def report_page(request: HttpRequest, pk: int) -> HttpResponse:
    reports = InterferenceReport.objects.visible_to(request.user).whole()
    report = get_object_or_404(reports, pk=pk)
    may_edit = services.may_report(request.user, report.station)
    sent = request.POST.get("form")
    if request.method == "POST":
        require(may_edit, "Only the receiver's owner or a coordinator of this airport may do that.")
        if sent not in FORMS:
            return _mark(request, report)
    stations = report.airport.transmitters.select_related("licensee").order_by("name")
    page_forms = {name: _form(request, report, name) for name in FORMS}
    if sent and page_forms[sent].is_valid():
        try:
            _save(report, sent, page_forms[sent], request.POST.getlist("culprits"), signed_in(request))
            return redirect(report.get_absolute_url() + ("#" + sent if sent in ("attenuator", "unknown") else ""))
        except (InputError, StateError) as error:
            report = reports.get(pk=pk)  # as it is stored, without what was refused
            show_error(page_forms[sent], error)
            # What was typed stays, and goes against the report as it is now shown.
            page_forms[sent].data = request.POST.dict() | {"version": report.version}
    context = {"report": report, "may_edit": may_edit, "forms": page_forms, "refused": sent, "steps": ATTENUATOR_STEPS}
    context |= {"chosen_culprits": request.POST.getlist("culprits")}
    return render(request, "interference/report.html", context | _suspects_context(report, list(stations)))


def _form(request: HttpRequest, report: InterferenceReport, name: str) -> forms.Form:
    values = vars(report) | {"known_mhz": report.known_hz}
    initial = input_texts(FORMS[name], values) | {"version": report.version}
    data = request.POST if request.POST.get("form") == name else None
    form = forms.Form(data, initial=initial, auto_id=f"{name}_%s")
    form.fields.update(input_fields(FORMS[name]), version=version_field())
    return form


def _save(report: InterferenceReport, name: str, form: forms.Form, culprits: list[str], actor: User) -> None:
    raw, seen = {one.name: form[one.name].data for one in FORMS[name]}, form.cleaned_data["version"]
    if name == "resolve":
        services.resolve_report(report, raw | {"culprits": list(filter(None, culprits))}, actor=actor, seen=seen)
    elif name == "reopen":
        services.reopen_report(report, actor=actor, reason=raw["reason"], seen=seen)
    else:
        services.amend_report(report, raw, actor=actor, seen=seen)


def _mark(request: HttpRequest, report: InterferenceReport) -> HttpResponse:
    name, mark = request.POST.get("station", ""), request.POST.get("mark", "")
    try:
        if not name:
            raise InputError("Choose a station first.")
        services.mark_station(report, name, mark, actor=signed_in(request))
    except (InputError, StateError) as error:
        messages.error(request, str(error))
    return redirect(report)


def _suspects_context(report: InterferenceReport, stations: list[Transmitter]) -> dict[str, Any]:
    snapshot = airport_snapshot(report.airport)
    try:
        suspects, combined, refusal = suspects_of(report, snapshot), combined_of(report, snapshot), ""
    except InputError as error:
        suspects, combined, refusal = [], None, str(error)
    by_id = {station.pk: station for station in stations}
    marked = {*report.heard, *report.ruled_out, report.station_id}
    standing = {one.name: one for one in stations if one.state != Transmitter.State.DECOMMISSIONED}
    suspected = dict.fromkeys(name for suspect in suspects for name in suspect["stations"])
    to_check = [standing[name] for name in suspected if name in standing and standing[name].pk not in marked]
    heard = [by_id[pk] for pk in report.heard]
    return {
        "suspects": suspects[:SHORT_LIST],
        "more_suspects": suspects[SHORT_LIST:],
        "all_too_weak": all((suspect["margin_db"] or 0) < 0 for suspect in suspects),
        "combined": combined,
        "refusal": refusal,
        "heard": heard,
        "ruled_out": [by_id[pk] for pk in report.ruled_out],
        "culprits": [by_id[pk] for pk in report.culprits],
        "to_check": to_check[:MOST_TO_CHECK],
        "others": [one for one in standing.values() if one.pk not in marked and one.role != "receiver"],
        "likely_culprits": [one for one in (*heard, *to_check[:MOST_TO_CHECK]) if one.name in standing],
        "unlocated": sum(not station.antenna.located for station in snapshot.stations),
        "reading": attenuator_reading(report),
        "unknowns": unknowns_of(report, snapshot),
    }
