"""A report's page: the suspects, and the small forms that narrow them down."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from analysis.interference import reporting, tracing
from analysis.interference.inputs import ATTENUATOR, KNOWN, RESOLUTION, STORY
from analysis.interference.models import InterferenceReport
from analysis.rf.culprit import ATTENUATOR_STEPS
from analysis.studies.services import airport_snapshot
from sites.base.editing.forms import input_fields, input_texts
from sites.base.forms import show_error, version_field
from sites.base.inputs import Input, text
from sites.base.versions import StateError
from sites.errors import InputError
from sites.models import Transmitter
from sites.people.access import require, signed_in

MOST_TO_CHECK = 6
SHORT_LIST = 5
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
    may_edit = reporting.may_report(request.user, report.station)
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
    return render(request, "interference/report.html", context | _tracing_context(report, list(stations)))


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
        reporting.resolve_report(report, raw | {"culprits": list(filter(None, culprits))}, actor=actor, seen=seen)
    elif name == "reopen":
        reporting.reopen_report(report, actor=actor, reason=raw["reason"], seen=seen)
    else:
        reporting.amend_report(report, raw, actor=actor, seen=seen)


def _mark(request: HttpRequest, report: InterferenceReport) -> HttpResponse:
    name, mark = request.POST.get("station", ""), request.POST.get("mark", "")
    try:
        if not name:
            raise InputError("Choose a station first.")
        reporting.mark_station(report, name, mark, actor=signed_in(request))
    except (InputError, StateError) as error:
        messages.error(request, str(error))
    return redirect(report)


def _tracing_context(report: InterferenceReport, stations: list[Transmitter]) -> dict[str, Any]:
    snapshot = airport_snapshot(report.airport)
    try:
        suspects, refusal = tracing.suspects_of(report, snapshot), ""
    except InputError as error:
        suspects, refusal = [], str(error)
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
        "refusal": refusal,
        "heard": heard,
        "ruled_out": [by_id[pk] for pk in report.ruled_out],
        "culprits": [by_id[pk] for pk in report.culprits],
        "to_check": to_check[:MOST_TO_CHECK],
        "others": [one for one in standing.values() if one.pk not in marked and one.role != "receiver"],
        "likely_culprits": [one for one in (*heard, *to_check[:MOST_TO_CHECK]) if one.name in standing],
        "unlocated": sum(not station.antenna.located for station in snapshot.stations),
        "reading": tracing.attenuator_reading(report),
        "unknowns": tracing.unknowns_of(report, snapshot),
    }
