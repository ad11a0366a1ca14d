"""The inspection checklist: a sheet for each station, for a phone on a roof and for paper."""

from dataclasses import dataclass, replace

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from analysis.proposals.models import Inspection, Proposal
from analysis.proposals.services.inspection import (
    ChecklistItem,
    checklist_of,
    pass_inspection,
    require_checklist,
    save_inspection,
)
from analysis.proposals.views.common import find_proposal, report_done, whole_number
from analysis.proposals.wording import refusal_text
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import access_of, require_coordinator, signed_in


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


@require_http_methods(["GET", "HEAD", "POST"])
def inspection_page(request: HttpRequest, pk: int) -> HttpResponse:
    proposal, refusal = find_proposal(request, pk), ""
    if request.method == "POST":
        require_coordinator(request.user, proposal.airport_id)
    try:
        require_checklist(proposal)
    except StateError as error:
        messages.warning(request, str(error))
        return redirect(proposal)
    if request.method == "POST":
        try:
            return _save(request, proposal)
        except (InputError, StateError) as error:
            refusal, proposal = refusal_text(error), find_proposal(request, pk)
    items = [replace(item, answer=request.POST.get(item.key, item.answer)) for item in checklist_of(proposal)]
    sheets = sheets_of(items)
    wanted = request.GET.get("sheet", "1")
    shown = sheets if wanted == "all" else [sheet for sheet in sheets if str(sheet.number) == wanted] or sheets[:1]
    may_inspect = proposal.state == Proposal.State.APPROVED and access_of(request.user).coordinates(proposal.airport_id)
    inspection = Inspection.objects.filter(proposal=proposal).first() or Inspection()
    context = {
        "proposal": proposal,
        "sheets": sheets,
        "shown": shown,
        "editable": may_inspect and len(shown) == 1,
        "inspection": inspection,
        "notes": request.POST.get("notes", inspection.notes),
        "reason": request.POST.get("reason", ""),
        "refusal": refusal,
        "rough": proposal.airport.transmitters.current().rough().filter(reservations__proposal=proposal),
    }
    return render(request, "proposals/inspection.html", context)


def _save(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    """The answers are saved first and apart, so that an inspection that cannot pass yet loses none."""
    actor, typed = signed_in(request), request.POST
    answers = {item.key: typed[item.key] for item in checklist_of(proposal) if item.key in typed}
    save_inspection(proposal, answers, typed.get("notes"), actor=actor, seen=whole_number(typed.get("version")))
    if "install" in typed:
        began = timezone.now()
        pass_inspection(proposal, actor=actor, reason=typed.get("reason", ""))
        report_done(request, proposal, "The inspection is passed.", began)
        return redirect(proposal)
    messages.success(request, "The answers are saved.")
    return redirect(f"{request.path}?sheet={whole_number(typed.get('sheet')) or 1}")
