"""The import pages: upload, preview, and the stations that still need a position."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from sites.airports.models import Airport
from sites.airports.services import overseen_airport
from sites.base.forms import form_view, show_error
from sites.base.jobs.views import is_poll, poll
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.exporting.views import attachment
from sites.importing import services
from sites.importing.forms import AnswersForm, ApplyForm, UploadForm
from sites.importing.models import Import
from sites.importing.report import REMARK_KINDS, REPORT_HEADER, grouped, headline, report_rows
from sites.people.access import access_of, signed_in
from sites.roofs.importing.files import is_map_file
from sites.roofs.importing.services import keep_upload
from sites.roofs.models import MapUpload
from sites.stations.models import Transmitter
from sites.tables.table import SOURCE_NAMES
from sites.tables.writer import CSV_TYPE, csv_bytes

MAX_LINES_SHOWN = 500  # of each list; the downloaded report has them all
_SECTIONS = {
    "changed": ("To be changed", "Changed"),
    "created": ("To be created", "Created"),
    "proposed": ("To be submitted as proposed", "Submitted as proposed"),
    "unchanged": ("Left alone", "Left alone"),
}


@form_view
def new(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    services.require_importer(user)
    form = UploadForm(initial={"airport": request.GET.get("airport", "")})
    if request.method == "POST":
        form = UploadForm(request.POST, request.FILES)
    upload = form.upload() if form.is_valid() else None
    if upload and is_map_file(upload[1]):
        if kept := _keep_map(request, form, *upload):
            return redirect("map-import", kept.pk)
    elif upload:
        job = services.start_import(user, *upload, {"airport": form.cleaned_data["airport"]})
        if job.stage != "failed":
            return redirect("import", job.pk)
        show_error(form, InputError(job.error))  # here, where pasted rows are still in their box
        services.discard(job)
    earlier = Import.objects.visible_to(user).brief().select_related("actor").order_by("-pk")[:10]
    return render(request, "importing/new.html", {"form": form, "earlier": earlier, "airports": _coordinated(request)})


def _keep_map(request: HttpRequest, form: UploadForm, file_name: str, data: bytes) -> MapUpload | None:
    """Hand a map file on to the import of roofs and gates, or show on the form why not."""
    airport = Airport.objects.visible_to(request.user).with_code(form.cleaned_data["airport"])
    try:
        if airport is None or not access_of(request.user).coordinates(airport.pk):
            raise FieldErrors(
                {"airport": "This is a map file. Name the airport that it is of: one that you coordinate."}
            )
        return keep_upload(airport, file_name, data, actor=signed_in(request))
    except InputError as error:
        show_error(form, error)
        return None


@require_safe
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    job = _import(request, pk)
    doing = "Importing" if job.applying else "Reading the table"
    if is_poll(request):
        return poll(request, job, doing)
    context: dict[str, Any] = {"job": job, "doing": doing}
    if job.status == Import.Status.DONE:
        context |= _report(job) | {"answers": AnswersForm(job), "apply": ApplyForm(), "airports": _coordinated(request)}
    return render(request, "importing/preview.html", context)


@require_POST
def act(request: HttpRequest, pk: int, action: str) -> HttpResponse:
    """Answer, restart, apply or discard an import, and go back to its page."""
    job = _import(request, pk)
    typed_version = request.POST.get("version", "")
    seen = int(typed_version) if typed_version.isdecimal() and len(typed_version) < 10 else None
    form = AnswersForm(job, request.POST) if action == "answer" else ApplyForm(request.POST)
    try:
        if action == "discard":
            services.discard(job, seen)
            return redirect("import-new")
        if not form.is_valid():
            raise InputError(" ".join(str(message) for errors in form.errors.values() for message in errors))
        if action == "restart":
            services.restart(job, seen)
        elif isinstance(form, AnswersForm):
            services.answer(job, form.options(), seen)
        else:
            services.apply(job, **form.cleaned_data, seen_version=seen)
    except (InputError, StateError) as error:
        messages.error(request, str(error))
    return redirect("import", pk)


@require_safe
def report(request: HttpRequest, pk: int) -> HttpResponse:
    job = _import(request, pk)
    return attachment(csv_bytes(REPORT_HEADER, report_rows(job.entries)), f"import-{job.pk}-report.csv", CSV_TYPE)


@require_safe
def unlocated(request: HttpRequest, code: str) -> HttpResponse:
    airport = overseen_airport(request.user, code)
    stations = Transmitter.objects.visible_to(request.user).filter(airport=airport).current()
    listed = (
        (stations.unlocated() | stations.rough()).select_related("licensee", "antenna").order_by("frequency_hz", "name")
    )
    context = {
        "airport": airport,
        "page": Paginator(listed, 200).get_page(request.GET.get("page")),
        "total": stations.count(),
        "rough_count": stations.rough().count(),
        "may_edit": access_of(request.user).coordinates(airport.pk),
    }
    return render(request, "importing/unlocated.html", context)


def _import(request: HttpRequest, pk: int) -> Import:
    return get_object_or_404(Import.objects.visible_to(request.user).brief(), pk=pk)


def _coordinated(request: HttpRequest) -> list[Airport]:
    access = access_of(request.user)
    return [airport for airport in Airport.objects.visible_to(request.user) if access.coordinates(airport.pk)]


def _report(job: Import) -> dict[str, Any]:
    applied, counts = bool(job.applied_at), job.counts
    remarks = {kind: grouped(job.entries[kind]) for kind in REMARK_KINDS}
    sections = [
        {"action": action, "title": titles[applied], "count": counts[action], "rows": rows[:MAX_LINES_SHOWN]}
        for action, titles in _SECTIONS.items()
        if (rows := [row for row in job.entries["rows"] if row["action"] == action])
    ]
    codes = [airport["code"] for airport in job.summary["airports"]]
    needing = Transmitter.objects.current().unlocated().filter(airport__code__in=codes if applied else ())
    return {
        **{kind: lines[:MAX_LINES_SHOWN] for kind, lines in remarks.items()},
        "cut": max(*map(len, remarks.values()), *(counts[action] for action in _SECTIONS)) > MAX_LINES_SHOWN,
        "shown": MAX_LINES_SHOWN,
        "sections": sections,
        "headline": headline(job.summary, applied),
        "source": SOURCE_NAMES[job.summary["source"]],
        "has_work": bool(counts["created"] or counts["changed"] or counts["proposed"] or counts.get("listings")),
        "new_airports": [airport for airport in job.summary["airports"] if airport["new"]],
        "with_unlocated": set(needing.values_list("airport__code", flat=True).distinct()),
    }
