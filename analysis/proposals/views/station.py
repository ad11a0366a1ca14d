"""The editor's steps for one station. Every button keeps what was typed."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analysis.proposals.contents import Contents
from analysis.proposals.contents.edits import is_change, with_row
from analysis.proposals.contents.validation import errors_of_row
from analysis.proposals.forms import STEPS, Step, StepForm, form_data
from analysis.proposals.views.editor import Editor, with_editor
from analysis.studies.display.site_map import site_map_data
from sites.base.jobs.views import is_poll
from sites.base.values import format_dms
from sites.base.versions import StateError

_BY_SLUG = {step.slug: step for step in STEPS}


@with_editor
def step_page(editor: Editor, number: int, slug: str) -> HttpResponse:
    request, index, step = editor.request, number - 1, _BY_SLUG.get(slug)
    if step is None or not 0 <= index < len(editor.contents.stations):
        return redirect("proposal-edit", editor.proposal.pk)
    if request.method != "POST":
        return _render(editor, index, step, show_errors="check" in request.GET)
    contents = _with_typed(editor, index, step)
    if is_poll(request):  # the live pre-check, which saves nothing
        editor.contents = contents
        return render(request, "proposals/parts/precheck.html", editor.context() | editor.precheck())
    try:
        editor.save(contents)
    except StateError as error:
        return _render(editor, index, step, refusal=str(error))
    return _go_on(editor, index, step, request.POST.get("go", "next"))


def _with_typed(editor: Editor, index: int, step: Step) -> Contents:
    row = editor.contents.stations[index]
    typed = StepForm(editor.request.POST, step, editor.inventory.catalogue).typed()
    if is_change(editor.contents, row):
        typed.pop("name", None)  # it says which station is changed
    return with_row(editor.contents, index, {**row, **typed})


def _go_on(editor: Editor, index: int, step: Step, go: str) -> HttpResponse:
    if go == "later":
        return editor.leave()
    if go == "check":
        return _render(editor, index, step, show_errors=True, check_now=True)
    if go == "next" and _errors(editor, index, step):
        return redirect(f"{editor.request.path}?check")  # so that Back can return to it
    following = STEPS[STEPS.index(step) + 1 :]
    slug = following[0].slug if go == "next" and following else go
    if slug in _BY_SLUG:
        return redirect("proposal-step", editor.proposal.pk, index + 1, slug)
    return redirect("proposal-edit", editor.proposal.pk)


def _errors(editor: Editor, index: int, step: Step) -> dict[str, list[str]]:
    return {name: texts for name, texts in errors_of_row(editor.errors(), index).items() if name in step.all_columns}


def _render(
    editor: Editor, index: int, step: Step, *, show_errors: bool = False, check_now: bool = False, refusal: str = ""
) -> HttpResponse:
    row = editor.contents.stations[index]
    form, changing = StepForm(form_data(row), step, editor.inventory.catalogue), is_change(editor.contents, row)
    if changing and "name" in form.fields:
        form.fields["name"].widget.attrs["readonly"] = True
        form.fields["name"].help_text = "A change keeps the station's name."
    for column, texts in (_errors(editor, index, step) if show_errors else {}).items():
        form.add_error(column if column in form.fields else None, forms.ValidationError(texts))
    place = STEPS.index(step)
    context: dict[str, Any] = editor.context() | {
        "form": form,
        "step": step,
        "previous": STEPS[place - 1] if place else None,
        "name": row.get("name"),
        "changing": changing,
        "refusal": refusal,
        "check_now": check_now,
        **(editor.precheck() if check_now else {}),
    }
    if step.slug == "antenna":
        latitude, longitude = editor.proposal.airport.origin
        form["latitude"].help_text = f"Like {latitude:.6f} or {format_dms(latitude, 'latitude')}."
        form["longitude"].help_text = f"Like {longitude:.6f} or {format_dms(longitude, 'longitude')}."
        context["map_data"] = site_map_data(editor.actor, editor.proposal.airport)
    return render(editor.request, f"proposals/steps/{step.slug}.html", context)
