"""What the editor's pages share: the working copy, its validation and its pre-check."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRefresh

from analysis.proposals.assessment.precheck import Precheck, precheck
from analysis.proposals.assessment.trials import trial_of
from analysis.proposals.contents import CheckedContents, Contents
from analysis.proposals.contents.assumptions import (
    ASSUMED,
    as_stated,
    keeping_stated_gain,
    with_answers,
    with_suggestions,
)
from analysis.proposals.contents.edits import is_change, with_changes_marked, with_row
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import proposal_snapshot
from analysis.proposals.contents.validation import (
    check_contents,
    errors_of_row,
    lacks_channel,
    shareable_antennas,
    typed_name,
)
from analysis.proposals.forms import DETAILS
from analysis.proposals.models import Proposal, WorkingCopy
from analysis.proposals.services import drafts
from analysis.proposals.views.common import find_proposal, whole_number
from analysis.rf.rules import fails_a_must
from analysis.studies.display.verdict import result_view
from analysis.studies.display.wording import harm_told
from analysis.studies.survey.nearby import Nearby, nearby_antennas
from sites.base.jobs.views import is_poll
from sites.base.versions import LostUpdate, StateError
from sites.errors import FieldErrors, InputError
from sites.people.access import signed_in
from sites.stations.fields import FIELDS


@dataclass
class Editor:
    """The working copy as one request sees it."""

    request: HttpRequest
    actor: User
    proposal: Proposal
    copy: WorkingCopy
    inventory: Inventory
    contents: Contents

    def save(self, contents: Contents) -> None:
        self.contents = contents  # first, so that a refused save still shows what was typed
        page_id, count = typed_name(self.request.POST.get("page_id"))[:40], self.request.POST.get("page_count")
        page = drafts.PageSave(page_id, whole_number(count) or 0) if page_id else None
        self.copy = drafts.save_copy(self.proposal, contents, actor=self.actor, seen=self.seen_version(), page=page)

    def autosave(self, contents: Contents, **extra: Any) -> HttpResponse:
        """Save, and answer static/js/autosave.js."""
        try:
            self.save(contents)
        except LostUpdate:
            refusal = "This draft has been changed in another tab, or by someone else."
            extra = {"refusal": refusal, "revision": self.proposal.revision_id or 0}
        except (StateError, InputError) as error:
            return JsonResponse({"refusal": str(error)})
        return JsonResponse({"version": self.copy.version, **extra})

    def with_typed(self, contents: Contents, index: int, typed: Mapping[str, Any]) -> Contents:
        """The contents with these columns typed into a station, and what is left empty filled in where AFC may."""
        row = contents.stations[index]
        typed = keeping_stated_gain(row, typed)
        if is_change(contents, row):  # its name says which station is changed
            return with_row(contents, index, {**row, **typed, "name": row["name"]})
        if ASSUMED not in row:
            return with_row(contents, index, {**row, **typed})
        licensee = self.proposal.licensee
        waiting = self.proposal.airport.proposals.waiting().filter(licensee=licensee).exclude(pk=self.proposal.pk)
        rows = [*contents.stations[:index], *contents.stations[index + 1 :]]
        rows += [other for stations in waiting.values_list("revision__stations", flat=True) for other in stations]
        names = [*self.inventory.stations, *self.inventory.antennas, *(typed_name(other.get("name")) for other in rows)]
        taken = {name.casefold() for name in names}
        filled = with_suggestions(with_answers(as_stated(row), typed), licensee.name, taken, self.inventory.places)
        return with_row(contents, index, filled)

    def trial(self, index: int) -> tuple[Contents, CheckedContents]:
        return trial_of(self.inventory, self.proposal, self.contents, index, actor=self.actor)

    def nearby(self, index: int) -> Nearby | None:
        """The standing antennas near a station, once it has a place."""
        try:
            _, checked = self.trial(index)
        except FieldErrors:
            return None
        snapshot, name = proposal_snapshot(self.inventory, checked), checked.records[0].name
        station = next(one for one in snapshot.stations if one.name == name)
        airport = self.proposal.airport
        return nearby_antennas(self.actor, airport, station.antenna, snapshot=snapshot, transmits=station.transmits)

    def seen_version(self) -> int | None:
        """The version of the copy that the user's page showed, if no revision has been submitted since."""
        typed = self.request.POST
        if whole_number(typed.get("revision")) not in (None, self.proposal.revision_id or 0):
            raise LostUpdate
        return whole_number(typed.get("version"))

    def leave(self) -> HttpResponse:
        messages.success(self.request, "Your draft is saved. Only your own side can see it.")
        return redirect(self.proposal if self.proposal.revision else "inbox")

    def errors(self) -> dict[str, list[str]]:
        shareable = shareable_antennas(self.actor, self.proposal.airport, self.proposal.revision)
        try:
            check_contents(self.inventory, self.proposal.licensee, self.contents, shareable=shareable)
        except FieldErrors as error:
            return error.errors
        return {}

    def precheck(self) -> dict[str, Any]:
        """The context of proposals/parts/precheck.html."""
        proposal = self.proposal
        try:
            found = precheck(proposal.airport, proposal.licensee, self.contents, actor=self.actor, revising=proposal)
        except FieldErrors as error:
            unset = [
                f"stations[{n}].frequency_mhz" for n, row in enumerate(self.contents.stations) if lacks_channel(row)
            ]
            faults = {path: texts for path, texts in error.errors.items() if path not in unset}
            return {"errors": error.errors, "needs": _needs(self.contents, faults), "lacks_channel": bool(unset)}
        except InputError as error:
            return {"failure": str(error)}
        return _precheck_context(found)

    def context(self) -> dict[str, Any]:
        return {"proposal": self.proposal, "copy": self.copy, "details": DETAILS}


def _precheck_context(found: Precheck) -> dict[str, Any]:
    view, result = result_view(found.result, found.disclosure, found.checked.assumed), found.result
    checks = found.disclosure.result(replace(result, findings=(), cleared=())).checks
    if result.verdict == "conflicts":
        tone, headline = "bad", "It would not pass."
    elif fails_a_must(result.checks) or result.has_open_gap:
        tone, headline = "warn", "It would need the coordinator's exception."
    elif result.to_locate:
        tone, headline = "warn", "It would need an exact position, or the coordinator's exception."
    elif any(one.field for one in found.disclosure.result(replace(result, findings=(), cleared=())).to_confirm):
        tone, headline = "warn", "Check a figure: it looks like a slip."
    elif result.in_doubt or result.to_confirm:
        tone, headline = "warn", "It would pass, with a doubt."
    elif result.other_airports:
        tone, headline = "warn", "It would pass, with a warning."
    else:
        tone, headline = "good", "It would pass."
    return {
        "found": found,
        "view": view,
        "tone": tone,
        "headline": headline,
        "detail": harm_told(view.sentence),
        "has_conflicts": result.verdict == "conflicts",
        "broken": [check.message for check in checks if fails_a_must([check])],
        "clashes": found.clashes,
        "unchecked": found.unchecked,
    }


def _needs(contents: Contents, errors: dict[str, list[str]]) -> list[str]:
    """What the pre-check waits for: a blank by its name, a fault by its message."""
    needs = []
    for index, row in enumerate(contents.stations):
        station = f"{row.get('name') or f'Station {index + 1}'}: " if len(contents.stations) > 1 else ""
        for column, texts in errors_of_row(errors, index).items():
            label = "Where it will stand" if column == "latitude" else FIELDS[column].label if column in FIELDS else ""
            needs.append(station + (label if label and not row.get(column) else " ".join(texts)))
    return needs + [" ".join(texts) for path, texts in errors.items() if not path.startswith("stations[")]


def with_editor(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Give a view its editor, or send the user to the proposal if it can no longer be changed."""

    @wraps(view)
    @never_cache  # or the browser's Back button shows the form as it was before the last save
    @require_http_methods(["GET", "HEAD", "POST"])
    def page(request: HttpRequest, pk: int, **path: Any) -> HttpResponse:
        proposal, actor = find_proposal(request, pk), signed_in(request)
        try:
            copy = drafts.working_copy(proposal, actor)
        except StateError as error:
            if request.POST.get("go") == "autosave":
                return JsonResponse({"refusal": str(error)})
            messages.warning(request, str(error))
            return HttpResponseClientRefresh() if is_poll(request) else redirect(proposal)
        inventory = Inventory(proposal.airport)
        contents = with_changes_marked(Contents(**copy.typed), inventory, proposal.licensee)
        return view(Editor(request, actor, proposal, copy, inventory, contents), **path)

    return page
