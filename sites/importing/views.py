"""The import pages: upload and preview."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from sites.airports.models import Airport
from sites.base.figures import shown_change
from sites.base.forms import form_view, show_error
from sites.base.jobs.views import is_poll, poll
from sites.base.versions import LostUpdate, StateError
from sites.errors import FieldErrors, InputError
from sites.exporting.views import attachment
from sites.importing import services
from sites.importing.forms.preview import AnswersForm
from sites.importing.forms.upload import UploadForm
from sites.importing.models import Import, LeftOutRow
from sites.importing.report import REMARK_KINDS, REPORT_HEADER, counted, grouped, headline, report_rows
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
    if is_poll(request):
        return poll(request, job, _doing(job))
    return _page(request, job)


def _page(request: HttpRequest, job: Import, sent: AnswersForm | None = None) -> HttpResponse:
    context: dict[str, Any] = {"job": job, "doing": _doing(job)}
    if job.status == Import.Status.DONE:
        form = None if job.applied_at else AnswersForm(job) if sent is None else sent
        context |= _report(job, form) | {"answers": form, "airports": _coordinated(request)}
    return render(request, "importing/preview.html", context)


def _doing(job: Import) -> str:
    return "Importing" if job.applying else "Reading the table"


@require_POST
def act(request: HttpRequest, pk: int, action: str) -> HttpResponse:
    """Answer, restart, apply or discard an import, and go back to its page."""
    job = _import(request, pk)
    typed_version = request.POST.get("version", "")
    seen = int(typed_version) if typed_version.isdecimal() and len(typed_version) < 10 else None
    form = AnswersForm(job, request.POST)
    try:
        if action == "discard":
            services.discard(job, seen)
            return redirect("import-new")
        if action == "restart":
            services.restart(job, seen)
        elif seen not in (None, job.version):
            raise LostUpdate
        elif not form.is_valid():
            return _page(request, job, form)
        elif (options := form.options()) or action == "answer":
            services.answer(job, options, seen, form.cleaned_data["reason"])
            if action == "apply":
                messages.warning(
                    request, "Nothing was imported yet: your changes are in this preview. Look, then import."
                )
        else:
            said = {key: form.cleaned_data[key] for key in ("leave_out_bad_rows", "reason")}
            services.apply(job, **said, seen_version=seen)
    except LostUpdate as error:
        messages.error(request, str(error))
        if action in ("answer", "apply") and job.stage in ("questions", "preview"):
            return _page(request, job, _with_typed_rows(job, request))
    except (InputError, StateError) as error:
        messages.error(request, str(error))
    return redirect("import", pk)


def _with_typed_rows(job: Import, request: HttpRequest) -> AnswersForm:
    """The newer preview's form, holding what was typed. Its questions go by their places, which may have changed."""
    form = AnswersForm(job)
    for name in form.fields.keys() & request.POST.keys():
        if name.startswith(("cell_", "dismiss_", "reason")):
            form.initial[name] = request.POST[name]
    return form


@require_safe
def report(request: HttpRequest, pk: int) -> HttpResponse:
    job = _import(request, pk)
    return attachment(csv_bytes(REPORT_HEADER, report_rows(job.entries)), f"import-{job.pk}-report.csv", CSV_TYPE)


def _import(request: HttpRequest, pk: int) -> Import:
    return get_object_or_404(Import.objects.visible_to(request.user).brief(), pk=pk)


def _coordinated(request: HttpRequest) -> list[Airport]:
    access = access_of(request.user)
    return [airport for airport in Airport.objects.visible_to(request.user) if access.coordinates(airport.pk)]


def _has_new_answers(job: Import) -> bool:
    recalled = (job.summary.get("remembered") or {}).get("options", {})
    answers = {key: given for key, given in job.options.items() if given and key not in ("airport", "use_remembered")}
    return any(given != recalled.get(key) for key, given in answers.items())


def _remembered(job: Import) -> dict[str, Any] | None:
    """The import that answers were taken from, and how many of each kind."""
    if not (source := job.summary.get("remembered")):
        return None
    taken = source["options"]
    counts = {
        "answer": len(taken.get("columns", {})) + sum(isinstance(given, str) for given in taken.values()),
        "correction": sum(map(len, taken.get("corrections", {}).values())),
    }
    return {**source, "what": " and ".join(counted(count, noun) for noun, count in counts.items() if count)}


def _shown_rows(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The first rows of a section, with the lengths in their changes rounded."""

    def rounded(change: dict[str, str]) -> dict[str, str]:
        before, after = shown_change(change["column"], change["before"], change["after"])
        return change | {"before": before, "after": after}

    return [row | {"changes": list(map(rounded, row.get("changes", ())))} for row in rows[:MAX_LINES_SHOWN]]


def _report(job: Import, form: AnswersForm | None) -> dict[str, Any]:
    applied, counts = bool(job.applied_at), job.counts
    # What an open row says is not said again below.
    editors = form.pressing_rows if form else []
    said = {(one.row["row"], line["column"]) for one in editors for line in (*one.row["causes"], *one.row["doubts"])}
    fresh = {
        kind: [line for line in job.entries[kind] if kind == "set_aside" or (line["row"], line["column"]) not in said]
        for kind in REMARK_KINDS
    }
    fresh["weighty"] = [line for line in fresh["notices"] if line.get("weighty")]
    fresh["notices"] = [line for line in fresh["notices"] if not line.get("weighty")]
    remarks = {kind: grouped(lines) for kind, lines in fresh.items()}
    sections = [
        {"action": action, "title": titles[applied], "count": counts[action], "rows": _shown_rows(rows)}
        for action, titles in _SECTIONS.items()
        if (rows := [row for row in job.entries["rows"] if row["action"] == action])
    ]
    codes = [airport["code"] for airport in job.summary["airports"]]
    left_out = LeftOutRow.objects.open().filter(airport__code__in=codes)
    needing = Transmitter.objects.current().unlocated().filter(airport__code__in=codes if applied else ())
    return {
        **{kind: lines[:MAX_LINES_SHOWN] for kind, lines in remarks.items()},
        "cut": max(*map(len, remarks.values()), *(counts[action] for action in _SECTIONS)) > MAX_LINES_SHOWN,
        "shown": MAX_LINES_SHOWN,
        "sections": sections,
        "headline": headline(job.summary, applied),
        "source": SOURCE_NAMES[job.summary["source"]],
        "may_apply": not applied
        and (
            any(job.summary.get("worklist", {}).values())
            or bool(counts["created"] or counts["changed"] or counts["proposed"] or counts.get("listings"))
        ),
        "with_left_out": set(left_out.values_list("airport__code", flat=True).distinct()),
        "has_answers": _has_new_answers(job),
        "unplaced_count": sum(not row["located"] for row in job.entries["rows"] if row["action"] == "created"),
        "remembered": _remembered(job),
        "new_airports": [airport for airport in job.summary["airports"] if airport["new"]],
        "with_unlocated": set(needing.values_list("airport__code", flat=True).distinct()),
    }
