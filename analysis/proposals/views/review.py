"""The editor's last page: all that is asked for, its pre-check, and the button that submits it."""

from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from analysis.proposals.contents import Contents, edits
from analysis.proposals.contents.assumptions import as_stated, assumed_in
from analysis.proposals.contents.validation import errors_of_row, lacks_channel, typed_name
from analysis.proposals.forms import BASICS, NEW_ROW, STEPS, NoteAndLeewayForm, form_data
from analysis.proposals.services import drafts
from analysis.proposals.views.common import station_page, whole_number
from analysis.proposals.views.editor import Editor, with_editor
from analysis.proposals.views.summary import Work, other_work, station_work
from analysis.proposals.wording import refusal_text
from sites.base.figures import shown_cell
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.stations.fields import FIELDS
from sites.stations.rows import to_row

_STEP_OF = {column: step.slug for step in reversed(STEPS) for column in step.all_columns}  # the first that has it


@dataclass(frozen=True)
class Entry:
    """One line of the review, with its faults."""

    work: Work
    handle: str  # for the button that takes it out
    number: int | None = None  # of a station, for the button that edits it
    faults: tuple[tuple[str, str], ...] = ()  # a message, and where to mend it
    lacks_channel: bool = False


@with_editor
def review_page(editor: Editor) -> HttpResponse:
    refusal = ""
    if editor.request.method == "POST":
        try:
            return _act(editor)
        except FieldErrors as error:
            is_marked = "stations" not in error.errors
            refusal = "It was not submitted. Mend what is marked below." if is_marked else refusal_text(error)
        except (InputError, StateError) as error:
            refusal = str(error)
    return render(editor.request, "proposals/review.html", _context(editor) | {"refusal": refusal})


def _act(editor: Editor) -> HttpResponse:
    typed, proposal = editor.request.POST, editor.proposal
    go, _, what = typed.get("go", "").partition(":")
    if go == "discard":
        return _discard(editor)
    wishes: dict[str, Any] = {name: typed.get(name, "") for name in NoteAndLeewayForm.base_fields}
    contents = _edited(editor, replace(editor.contents, **wishes), go, what)
    if go == "autosave":
        return editor.autosave(contents)
    is_longer = len(contents.stations) > len(editor.contents.stations)
    editor.save(contents)
    if go == "submit":
        drafts.submit_copy(proposal, actor=editor.actor, seen=editor.copy.version, ask_neighbours=False)
        return redirect(proposal)
    if go == "later":
        return editor.leave()
    if is_longer:
        return redirect("proposal-step", proposal.pk, len(contents.stations), BASICS.slug)
    if (number := whole_number(what) or 0) > 0 and (page := station_page(proposal, number, go)):
        return redirect(page)
    return redirect("proposal-edit", proposal.pk)


def _edited(editor: Editor, contents: Contents, go: str, what: str) -> Contents:
    if go == "add":
        return edits.with_row(contents, len(contents.stations), NEW_ROW)
    if go in ("change", "remove"):
        name = editor.request.POST.get("station", "")
        if name not in _own_stations(editor):
            editor.contents = contents
            raise InputError("Choose the station first.")
        return (edits.with_change if go == "change" else edits.with_removal)(contents, editor.inventory.records[name])
    if go in ("stations", "removals", "fittings") and (index := whole_number(what)) is not None:
        return edits.without_entry(contents, go, index)
    return contents


def _discard(editor: Editor) -> HttpResponse:
    if editor.proposal.revision:
        drafts.discard_changes(editor.proposal, actor=editor.actor, seen=editor.seen_version())
        return redirect(editor.proposal)
    drafts.discard_draft(editor.proposal, actor=editor.actor)
    messages.success(editor.request, "The draft is discarded.")
    return redirect("proposal-list")


def _own_stations(editor: Editor) -> list[str]:
    contents, owner = editor.contents, editor.proposal.licensee.name
    taken = {*contents.removals, *(typed_name(row.get("name")) for row in contents.stations)}
    return [name for name, record in editor.inventory.records.items() if record.licensee == owner and name not in taken]


def _context(editor: Editor) -> dict[str, Any]:
    checked, contents = editor.precheck(), editor.contents
    errors = checked.get("errors", {})
    form = NoteAndLeewayForm(form_data({name: getattr(contents, name) for name in NoteAndLeewayForm.base_fields}))
    for name in errors.keys() & form.fields.keys():
        form.add_error(name, forms.ValidationError(errors[name]))
    entries = [_station_entry(editor, index, checked) for index in range(len(contents.stations))]
    fittings = [{"station": "", "filters": "", "radio": ""} | form_data(fitting) for fitting in contents.fittings]
    for part, works in (
        ("removals", other_work(contents.removals, [])),
        ("fittings", other_work([], fittings, editor.proposal.revision)),
    ):
        for index, work in enumerate(works):
            faults = (text for path, texts in errors.items() if path.startswith(f"{part}[{index}]") for text in texts)
            entries.append(Entry(work, f"{part}:{index}", faults=tuple((text, "") for text in faults)))
    overtaken = editor.copy.based_on_id != editor.proposal.revision_id
    page = {"form": form, "entries": entries, "own": _own_stations(editor), "overtaken": overtaken}
    return editor.context() | checked | page


def _station_entry(editor: Editor, index: int, checked: dict[str, Any]) -> Entry:
    def url(slug: str) -> str:
        return reverse("proposal-step", args=[editor.proposal.pk, index + 1, slug])

    row, handle = editor.contents.stations[index], f"stations:{index}"
    if found := checked.get("found"):
        record = found.checked.records[index]
        work = station_work(to_row(record), found.checked.before.get(record.name), assumed_in(row))
        return Entry(work, handle, index + 1)
    cells = form_data(row)
    stated, told = form_data(as_stated(row)), ("use", "gate", "roof", "frequency_mhz", "power_w", "height_ft")
    facts = [(FIELDS[name].label, shown_cell(name, stated[name])) for name in told if stated.get(name)]
    verb = "Change" if edits.is_change(editor.contents, row) else "Add"
    faults = tuple(
        (
            f"{FIELDS[column].label}: {text}" if column in FIELDS and cells.get(column) else text,
            f"{url(_STEP_OF.get(column, 'radio'))}?check",
        )
        for column, texts in errors_of_row(checked.get("errors", {}), index).items()
        for text in texts
        if not (column == "frequency_mhz" and lacks_channel(row))
    )
    work = Work(verb, cells.get("name") or "a station with no name yet", facts)
    return Entry(work, handle, index + 1, faults, lacks_channel(row))
