"""The checklist, for the installer and the coordinator: a sheet for each station, for a phone and for paper."""

from dataclasses import dataclass, replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from analysis.proposals.access import may_apply, require_party
from analysis.proposals.assessment.as_built import as_built_of
from analysis.proposals.contents.as_built import built_row
from analysis.proposals.models import Inspection, Proposal
from analysis.proposals.services import inspection as services
from analysis.proposals.services.as_built import restudy_as_built
from analysis.proposals.services.inspection import ChecklistItem, checklist_of
from analysis.proposals.views.common import find_proposal, report_done, whole_number
from analysis.proposals.wording import refusal_text
from sites.base.forms import form_view, is_from_script
from sites.base.jobs.views import is_poll
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import access_of, require_coordinator, signed_in
from sites.stations.rows import from_row


@dataclass(frozen=True)
class Sheet:
    """One station's part of the checklist."""

    number: int
    title: str
    items: list[ChecklistItem]

    @property
    def answered(self) -> int:
        return sum(bool(item.answer) for item in self.items)


def sheets_of(items: list[ChecklistItem]) -> list[Sheet]:
    """Group the items by station. The short ones, such as conditions and removals, go on the first sheet."""
    titles = list(dict.fromkeys(item.station for item in items if item.rule)) or [""]
    grouped: dict[str, list[ChecklistItem]] = {title: [] for title in titles}
    for item in items:
        grouped.get(item.station, grouped[titles[0]]).append(item)
    return [
        Sheet(number, title, sorted(group, key=lambda item: item.rule is not None))
        for number, (title, group) in enumerate(grouped.items(), start=1)
    ]


@form_view
def inspection_page(request: HttpRequest, pk: int) -> HttpResponse:
    """The coordinator's checklist. While the work is open, the applicant is shown the installer's."""
    proposal = find_proposal(request, pk)
    if request.method == "POST":
        require_coordinator(request.user, proposal.airport_id)
    is_applicant = may_apply(request.user, proposal.airport_id, proposal.licensee_id)
    is_installer = is_applicant and not access_of(request.user).coordinates(proposal.airport_id)
    return _page(request, proposal, as_installer=is_installer)


@form_view
def installation_page(request: HttpRequest, pk: int) -> HttpResponse:
    """The installer's checklist, whose answers are kept apart from the coordinator's."""
    proposal = find_proposal(request, pk)
    require_party(request.user, proposal)
    return _page(request, proposal, as_installer=True)


def _page(request: HttpRequest, proposal: Proposal, *, as_installer: bool) -> HttpResponse:
    refusal = ""
    try:
        if request.method == "POST":
            return _save_installation(request, proposal) if as_installer else _save_inspection(request, proposal)
    except (InputError, StateError) as error:
        refusal, proposal = refusal_text(error), find_proposal(request, proposal.pk)
        if is_from_script(request):
            return HttpResponse(refusal, "text/plain; charset=utf-8", status=409)
    try:
        services.require_checklist(proposal)
    except StateError as error:
        messages.warning(request, str(error))
        return redirect(proposal)
    restudy_as_built(proposal)
    is_open = proposal.state == Proposal.State.APPROVED
    context: dict[str, Any] = {
        "proposal": proposal,
        "as_built": as_built_of(proposal),
        "as_installer": as_installer and is_open,
    }
    if is_poll(request):
        return render(request, "proposals/inspection/as_built.html", context)
    context |= _checklist(request, proposal, as_installer=as_installer and is_open) | {"refusal": refusal}
    return render(request, "proposals/inspection/checklist.html", context)


def _checklist(request: HttpRequest, proposal: Proposal, *, as_installer: bool) -> dict[str, Any]:
    typed, stored = request.POST, checklist_of(proposal)
    own = {item.key: item.installer_answer if as_installer else item.answer for item in stored}
    sheets = sheets_of([replace(item, answer=typed.get(item.key, own[item.key])) for item in stored])
    wanted = request.GET.get("sheet", "1")
    shown = sheets if wanted == "all" else [sheet for sheet in sheets if str(sheet.number) == wanted] or sheets[:1]
    may_answer = as_installer or access_of(request.user).coordinates(proposal.airport_id)
    inspection = Inspection.objects.filter(proposal=proposal).first() or Inspection()
    unplaced = [one.station_id for one in proposal.reservations.all() if from_row(built_row(one)).rough]
    noes = {item.key for item in stored if (item.answer if as_installer else item.installer_answer) == "no"}
    is_finishing = "ready" in typed or "install" in typed
    return {
        "others_noes": [(sheet.number, item) for sheet in sheets for item in sheet.items if item.key in noes],
        "first_open": next((item for item in shown[0].items if is_finishing and not item.answer), None),
        "sheets": sheets,
        "shown": shown,
        "editable": may_answer and proposal.state == Proposal.State.APPROVED and len(shown) == 1,
        "inspection": inspection,
        "found_unmet": [item.key for item in stored if as_installer and item.answer == "no"],
        "notes": typed.get("notes", inspection.installer_notes if as_installer else inspection.notes),
        "typed": typed,
        "rough": proposal.airport.transmitters.current().rough().filter(pk__in=unplaced),
    }


def _answers(request: HttpRequest, proposal: Proposal) -> dict[str, str]:
    return {item.key: str(request.POST[item.key]) for item in checklist_of(proposal) if item.key in request.POST}


def _save_installation(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    actor, typed, began = signed_in(request), request.POST, timezone.now()
    services.save_installation(proposal, _answers(request, proposal), typed.get("notes"), actor=actor)
    if is_from_script(request):
        return HttpResponse(status=204)
    if "ready" not in typed:
        return _saved(request)
    services.ask_for_inspection(proposal, actor=actor)
    report_done(request, proposal, "It is on the coordinator's to-do list.", began)
    return redirect(request.path)


def _save_inspection(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    """The answers are saved first and apart, so that an inspection that cannot pass yet loses none."""
    actor, typed, began = signed_in(request), request.POST, timezone.now()
    seen, reason = whole_number(typed.get("version")), typed.get("reason", "")
    services.save_inspection(proposal, _answers(request, proposal), typed.get("notes"), actor=actor, seen=seen)
    if "install" in typed:
        study_id = whole_number(typed.get("study_id"))
        services.pass_inspection(proposal, actor=actor, reason=reason, study_id=study_id, seen=proposal.version)
        report_done(request, proposal, "The inspection is passed.", began)
    elif "send_back" in typed:
        services.send_back(proposal, actor=actor, reason=typed.get("to_mend", ""))
        report_done(request, proposal, "It is sent back to the installer.", began)
    else:
        return _saved(request)
    return redirect(proposal)


def _saved(request: HttpRequest) -> HttpResponse:
    messages.success(request, "The answers are saved.")
    return redirect(f"{request.path}?sheet={whole_number(request.POST.get('sheet')) or 1}")
