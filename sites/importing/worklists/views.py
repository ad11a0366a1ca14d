"""The worklists' pages: the rows that were left out, and the stations that still need a position."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from sites.airports.services import overseen_airport
from sites.base.filters import page_of
from sites.base.forms import form_view, show_error, version_field
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.importing.models import MARKABLE_SERVICES, LeftOutRow, UnplacedMark
from sites.importing.plan.left_out import MAX_CELL_LENGTH
from sites.importing.worklists import services
from sites.people.access import access_of, require_coordinator, signed_in
from sites.stations.models import Transmitter

SETTLED_SHOWN = 50


class RowForm(forms.Form):
    """A left-out row's cells, and the reason for what is done with it."""

    reason = forms.CharField(label="Reason", required=False, max_length=500, help_text="Needed to dismiss it.")
    version = version_field()

    def __init__(self, row: LeftOutRow, request: HttpRequest) -> None:
        super().__init__(request.POST if request.method == "POST" else None, initial={"version": row.version})
        self.names = {cell["header"]: f"cell_{place}" for place, cell in enumerate(row.cells)}
        for cell in row.cells:
            self.fields[self.names[cell["header"]]] = forms.CharField(
                label=cell["header"], initial=cell["value"], required=False, max_length=MAX_CELL_LENGTH
            )

    def cell_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.names.values()]

    def cells(self) -> dict[str, str]:
        return {header: self.cleaned_data[name] for header, name in self.names.items() if name in self.data}


class DismissalForm(forms.Form):
    reason = forms.CharField(label="Why the ticked rows are no stations", required=False, max_length=500)


class MarkForm(forms.Form):
    kind = forms.ChoiceField(
        label="Their position is", choices=UnplacedMark.Kind.choices, required=False, widget=forms.RadioSelect
    )
    reason = forms.CharField(
        label="How you know", required=False, max_length=1000, help_text="It is kept on the record."
    )


@form_view
def left_out_rows(request: HttpRequest, code: str) -> HttpResponse:
    airport = overseen_airport(request.user, code)
    rows = LeftOutRow.objects.visible_to(request.user).filter(airport=airport)
    form, ticked = DismissalForm(request.POST if request.method == "POST" else None), _ids(request, "row")
    if form.is_bound:
        require_coordinator(request.user, airport.pk)
    if form.is_valid():
        try:
            count = services.dismiss_rows(airport, ticked, actor=signed_in(request), **form.cleaned_data)
        except InputError as error:
            show_error(form, error)
        else:
            messages.success(request, f"Rows dismissed: {count}.")
            return redirect("left-out-rows", airport.code)
    context = {
        "form": form,
        "ticked": ticked,
        "may_edit": access_of(request.user).coordinates(airport.pk),
        "airport": airport,
        "page": page_of(request, rows.open().order_by("pk"), 100),
        "settled": rows.exclude(state=LeftOutRow.State.OPEN).order_by("-pk")[:SETTLED_SHOWN],
        "listed": airport.listings.missing_from_studies().count(),
        "bears_on_studies": rows.missing_from_studies().exists(),
    }
    return render(request, "importing/left_out_rows.html", context)


@form_view
def left_out_row(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(LeftOutRow.objects.visible_to(request.user).select_related("airport"), pk=pk)
    form = RowForm(row, request)
    if form.is_bound:
        require_coordinator(request.user, row.airport_id)
    if form.is_valid():
        try:
            return _settle(request, row, form)
        except FieldErrors as error:
            names = form.names | {"reason": "reason", "cells": ""}
            show_error(form, FieldErrors({names.get(key, key): texts for key, texts in error.errors.items()}))
        except (InputError, StateError) as error:
            show_error(form, error)
    context = {"row": row, "form": form, "may_edit": access_of(request.user).coordinates(row.airport_id)}
    return render(request, "importing/left_out_row.html", context)


def _settle(request: HttpRequest, row: LeftOutRow, form: RowForm) -> HttpResponse:
    user, reason, seen = signed_in(request), form.cleaned_data["reason"], form.cleaned_data["version"]
    if "dismiss" in request.POST:
        services.dismiss_row(row, actor=user, reason=reason, seen=seen)
        messages.success(request, f"{row} was dismissed.")
    elif "reopen" in request.POST:
        services.reopen_row(row, actor=user, reason=reason, seen=seen)
        messages.success(request, f"{row} is on the worklist again.")
    else:
        job = services.mend_row(row, form.cells(), actor=user, reason=reason, seen=seen)
        if job.stage != "applied":
            return redirect("import", job.pk)
        messages.success(request, f"{row} was imported.")
    return redirect("left-out-rows", row.airport.code)


@form_view
def unlocated(request: HttpRequest, code: str) -> HttpResponse:
    airport = overseen_airport(request.user, code)
    form = MarkForm(request.POST if request.method == "POST" else None)
    stations = Transmitter.objects.visible_to(request.user).filter(airport=airport).current()
    marks = UnplacedMark.objects.in_force().filter(station__airport=airport).select_related("station", "marked_by")
    markable = stations.unlocated().filter(service__in=MARKABLE_SERVICES, unplaced_mark=None)
    markable_ids = set(markable.values_list("pk", flat=True))
    ticked = _ids(request, "station")
    if form.is_bound:
        require_coordinator(request.user, airport.pk)
    if form.is_valid():
        user, reason = signed_in(request), form.cleaned_data["reason"]
        try:
            if "unmark" in request.POST:
                count = services.unmark_unplaced(airport, _ids(request, "unmark"), actor=user)
                messages.success(request, f"Marks taken off: {count}.")
            else:
                chosen = markable_ids if "all" in request.POST else ticked
                count = len(
                    services.mark_unplaced(airport, chosen, form.cleaned_data["kind"], actor=user, reason=reason)
                )
                messages.success(request, f"Stations marked: {count}.")
            return redirect("unlocated", airport.code)
        except FieldErrors as error:
            show_error(form, FieldErrors({key.replace("stations", ""): texts for key, texts in error.errors.items()}))
    listed = (stations.unlocated() | stations.rough()).exclude(pk__in=marks.values("station"))
    context = {
        "airport": airport,
        "page": page_of(request, listed.select_related("licensee", "antenna").order_by("frequency_hz", "name"), 200),
        "total": stations.count(),
        "rough_count": stations.rough().count(),
        "may_edit": access_of(request.user).coordinates(airport.pk),
        "marks": marks.order_by("station__frequency_hz"),
        "markable_ids": markable_ids,
        "ticked": ticked,
        "form": form,
    }
    return render(request, "importing/unlocated.html", context)


def _ids(request: HttpRequest, name: str) -> set[int]:
    return {int(text) for text in request.POST.getlist(name) if text.isdecimal() and len(text) < 19}
