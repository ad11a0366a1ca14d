"""The editor's steps for one station. Every button keeps what was typed."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analysis.proposals.contents.assumptions import PURPOSES, as_stated, assumed_in, offered_in
from analysis.proposals.contents.edits import is_change
from analysis.proposals.contents.validation import errors_of_row, lacks_channel
from analysis.proposals.forms import (
    BASICS,
    DETAILS,
    STEPS,
    Step,
    StepForm,
    assumptions,
    form_data,
    offered_words,
    suggestions,
)
from analysis.proposals.views.common import station_page
from analysis.proposals.views.editor import Editor, with_editor
from analysis.studies.display.site_map import site_map_data
from sites.base.filters import natural_order
from sites.base.jobs.views import is_poll
from sites.base.values import format_dms
from sites.base.versions import StateError
from sites.errors import FieldErrors

_BY_SLUG = {step.slug: step for step in STEPS}


@with_editor
def step_page(editor: Editor, number: int, slug: str) -> HttpResponse:
    request, index, step = editor.request, number - 1, _BY_SLUG.get(slug)
    if step is None or not 0 <= index < len(editor.contents.stations):
        return redirect("proposal-edit", editor.proposal.pk)
    if request.method != "POST":
        editor.contents = editor.with_typed(editor.contents, index, {})
        return _render(editor, index, step, show_errors="check" in request.GET)
    typed = StepForm(request.POST, step, editor.inventory.catalogue).typed()
    contents, go = editor.with_typed(editor.contents, index, typed), request.POST.get("go", "next")
    if is_poll(request):  # the live pre-check, which saves nothing
        editor.contents = contents
        return render(request, "proposals/parts/precheck.html", editor.context() | _checked(editor, index, step))
    if go == "autosave":
        row = contents.stations[index]
        return editor.autosave(contents, suggestions={} if is_change(contents, row) else suggestions(row, step))
    try:
        editor.save(contents)
    except StateError as error:
        return _render(editor, index, step, refusal=str(error))
    return _go_on(editor, index, step, go)


def _checked(editor: Editor, index: int, step: Step) -> dict[str, Any]:
    checked = editor.precheck()
    found = checked.get("found")
    name = found.checked.records[index].name if found else None
    return checked | {
        "unusual": [one for one in found.disclosure.snapshot.unusual if one.station == name] if found else [],
        "step": step,
        "several": len(editor.contents.stations) > 1,
        "assumptions": assumptions(editor.contents.stations[index]),
        "offered": offered_words(editor.contents.stations[index]),
        "nearby": editor.nearby(index) if "gate" in step.columns else None,
    }


def _go_on(editor: Editor, index: int, step: Step, go: str) -> HttpResponse:
    if go == "later":
        return editor.leave()
    if go == "check":
        return _render(editor, index, step, show_errors=True, check_now=True)
    if go == "next" and _errors(editor, index, step):
        return redirect(f"{editor.request.path}?check")  # so that Back can return to it
    if go == "next":
        following = DETAILS[DETAILS.index(step) + 1 :] if step in DETAILS else ()
        go = following[0].slug if following else "offer" if _wants_offer(editor, index) else "review"
    if page := station_page(editor.proposal, index + 1, go):
        return redirect(page)
    return redirect("proposal-edit", editor.proposal.pk)


def _wants_offer(editor: Editor, index: int) -> bool:
    """Whether the station lacks a channel, or is new and lacks an exact spot."""
    row = editor.contents.stations[index]
    try:
        _, checked = editor.trial(index)
    except FieldErrors:
        return False
    return lacks_channel(row) or (checked.records[0].rough and not is_change(editor.contents, row))


def _errors(editor: Editor, index: int, step: Step) -> dict[str, list[str]]:
    """The step's faults. An empty frequency is none, since AFC offers one."""
    excused = "frequency_mhz" if lacks_channel(editor.contents.stations[index]) else None
    faults = errors_of_row(editor.errors(), index)
    return {name: texts for name, texts in faults.items() if name in step.all_columns and name != excused}


def _render(
    editor: Editor, index: int, step: Step, *, show_errors: bool = False, check_now: bool = False, refusal: str = ""
) -> HttpResponse:
    row = editor.contents.stations[index]
    form = StepForm(form_data(as_stated(row)), step, editor.inventory.catalogue)
    changing = is_change(editor.contents, row)
    if changing and "name" in form.fields:
        form.fields["name"].widget.attrs["readonly"] = True
        form.fields["name"].help_text = "A change keeps the station's name."
    for column in offered_in(row).keys() & form.fields.keys():
        form.fields[column].help_text = "Offered by AFC. You can change it."
    place = _place_context(editor, form) if "gate" in form.fields else {}
    if not changing:
        form.show_suggestions(row)
    for column, texts in (_errors(editor, index, step) if show_errors else {}).items():
        form.add_error(column if column in form.fields else None, forms.ValidationError(texts))
    context: dict[str, Any] = editor.context() | {
        "form": form,
        "step": step,
        "previous": STEPS[STEPS.index(step) - 1] if step != BASICS else None,
        "name": "" if "name" in assumed_in(row) else row.get("name"),
        "purposes": PURPOSES,
        "changing": changing,
        "refusal": refusal,
        "check_now": check_now,
        **place,
        **(_checked(editor, index, step) if check_now else {}),
    }
    return render(editor.request, f"proposals/steps/{step.slug}.html", context)


def _place_context(editor: Editor, form: StepForm) -> dict[str, Any]:
    """Fit the fields that say where it stands to this airport, and give what its map needs."""
    airport = editor.proposal.airport
    gates, roofs = (
        sorted(features.values_list("name", flat=True), key=natural_order)
        for features in (airport.gates, airport.roofs)
    )
    latitude, longitude = airport.origin
    form.fields["latitude"].help_text = f"Like {latitude:.6f} or {format_dms(latitude, 'latitude')}."
    form.fields["longitude"].help_text = f"Like {longitude:.6f} or {format_dms(longitude, 'longitude')}."
    form.fields["gate"].widget.attrs |= {"list": "gates", "placeholder": f"Like {gates[0]}" if gates else ""}
    names = dict.fromkeys(filter(None, [*roofs, form.data.get("roof")]))
    form.fields["roof"].widget = forms.Select(choices=[("", "Not chosen"), *((name, name) for name in names)])
    form.fields["roof"].label = "Or the roof" if gates else "Roof"
    return {"gates": gates, "roofs": roofs, "map_data": site_map_data(editor.actor, airport)}
