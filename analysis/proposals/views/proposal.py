"""A proposal's page, and the buttons on it."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRefresh

from analysis.proposals.access import may_apply
from analysis.proposals.assessment.clashes import clashes_seen_by, is_being_checked, unchecked_reason
from analysis.proposals.assessment.history import revision_history
from analysis.proposals.assessment.readiness import readiness_of, unproven_claims
from analysis.proposals.assessment.statement import statement_of
from analysis.proposals.models import Decision, Proposal
from analysis.proposals.services import decisions, drafts, removal
from analysis.proposals.services.concurrence import ask_neighbours
from analysis.proposals.services.correspondence import add_comment
from analysis.proposals.services.studies import request_restudy, restudy_for_a_reader
from analysis.proposals.views.common import find_proposal, report_done, whole_number
from analysis.proposals.views.summary import banner_for, stated_work, station_work
from analysis.proposals.wording import refusal_text
from analysis.studies.display.verdict import stored_result_view
from sites.base.jobs.views import is_poll, poll
from sites.base.mail import outcomes_of
from sites.base.versions import StateError, require_version
from sites.errors import InputError
from sites.people.access import access_of, signed_in

DOING = "Studying it against every station at the airport"
_MOVES: dict[str, tuple[Callable[..., None], str]] = {
    "request_changes": (decisions.request_changes, "It is sent back for changes."),
    "reject": (decisions.reject_proposal, "It is rejected."),
    "withdraw": (decisions.withdraw_proposal, "It has been withdrawn."),
    "decommission": (
        removal.decommission_proposal,
        "It is on the record. Anything that has to come down is listed below.",
    ),
}


@require_http_methods(["GET", "HEAD", "POST"])
def proposal_page(request: HttpRequest, pk: int) -> HttpResponse:
    proposal = find_proposal(request, pk)
    if proposal.state == Proposal.State.DRAFT:
        return redirect("proposal-edit", pk)
    refusal = ""
    if request.method == "POST" and request.POST.get("action") != "look_again":
        try:
            return _act(request, proposal)
        except (InputError, StateError) as error:
            refusal, proposal = refusal_text(error), find_proposal(request, pk)
    restudy_for_a_reader(proposal)
    if is_poll(request):
        if "clashes" in request.GET:
            return render(request, "proposals/neighbours/clashes.html", _clashes(request, proposal))
        return poll(request, proposal.study, DOING) if proposal.study else HttpResponseClientRefresh()
    return render(request, "proposals/proposal.html", _context(request, proposal) | {"refusal": refusal})


def _act(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    actor, typed, began = signed_in(request), request.POST, timezone.now()
    action, seen, reason = typed.get("action", ""), whole_number(typed.get("version")), typed.get("reason", "")
    if action == "approve":
        texts, study_id = typed.get("conditions", "").splitlines(), whole_number(typed.get("study_id"))
        decisions.approve_proposal(proposal, actor=actor, study_id=study_id, reason=reason, conditions=texts, seen=seen)
        report_done(request, proposal, "It is approved.", began)
    elif action in _MOVES:
        move, done = _MOVES[action]
        move(proposal, actor=actor, reason=reason, seen=seen)
        report_done(request, proposal, done, began)
    elif action == "ask_neighbours":
        require_version(proposal, seen)
        ask_neighbours(proposal, actor=actor)
        report_done(request, proposal, "It is marked as ready for its neighbours.", began)
    elif action == "comment":
        add_comment(proposal, typed.get("text", ""), actor=actor)
        report_done(request, proposal, "The comment is on file.", began)
        return redirect(f"{proposal.get_absolute_url()}#activity")
    elif action == "restudy":
        request_restudy(proposal, actor=actor)
    elif action == "copy":
        return redirect("proposal-edit", drafts.copy_to_draft(proposal, actor=actor).pk)
    elif action == "drop_condition":
        condition = get_object_or_404(proposal.conditions, pk=whole_number(typed.get("id")))
        decisions.drop_condition(condition, actor=actor, seen=seen)
    elif action == "finish_removal":
        task = get_object_or_404(proposal.removal_tasks, pk=whole_number(typed.get("id")))
        removal.finish_removal(task, actor=actor)
    else:
        raise BadRequest("The page has no such button.")
    return redirect(proposal)


def _clashes(request: HttpRequest, proposal: Proposal) -> dict[str, Any]:
    return {
        "proposal": proposal,
        "clashes": clashes_seen_by(request.user, proposal),
        "unchecked": unchecked_reason(proposal),
        "checking": is_being_checked(proposal),
    }


def _context(request: HttpRequest, proposal: Proposal) -> dict[str, Any]:
    user, study, revision = request.user, proposal.study, proposal.current_revision
    access, readiness = access_of(user), readiness_of(proposal)
    decides, oversees = access.coordinates(proposal.airport_id), access.oversees(proposal.airport_id)
    is_party = may_apply(user, proposal.airport_id, proposal.licensee_id)
    done = study if study and study.is_done else None
    decided = list(proposal.decisions.select_related("actor", "revision"))
    requests = list(proposal.concurrences.select_related("licensee"))
    statement, mail = statement_of(proposal), outcomes_of(proposal)
    unasked = [one.licensee.name for one in statement.concurrences if not one.asked and one.answer == "pending"]
    return _clashes(request, proposal) | {
        "statement": statement,
        "unasked": unasked if proposal.is_waiting and not proposal.asks_neighbours and not readiness.blocker else [],
        "waits_for_agreement": bool(readiness.objections) and not readiness.overrules_study,
        "mail": mail[::-1],
        "unsent_mail": sum(outcome.is_trouble for outcome in mail),
        "study": study,
        "revision": revision,
        "doing": DOING,
        "decides": decides,
        "oversees": oversees,
        "is_party": is_party,
        "typed": request.POST,
        "readiness": readiness,
        "answer": banner_for(proposal, readiness, decides=decides),
        "pairs_url": reverse("proposal-measurements", args=[proposal.pk]) if decides and proposal.is_waiting else "",
        "claims": unproven_claims(done.snapshot) if done and oversees and proposal.is_waiting else [],
        "guesses": [name for name, columns in revision.assumed.items() if "coverage" in columns],
        "view": done and stored_result_view(user, done),
        "works": [
            *(
                station_work(row, revision.before.get(row["name"]), revision.assumed.get(row["name"], ()))
                for row in revision.stations
            ),
            *stated_work(statement),
        ],
        "decision": decided[-1] if decided and decided[-1].state == proposal.state else None,
        "waits_for_inspection": bool(revision.before or revision.fittings),
        "measurement_count": proposal.measurements.count() if decides else 0,
        "conditions": proposal.standing_conditions(),
        "requests": statement.concurrences,
        "no_longer_affected": [asked.licensee.name for asked in requests if asked.lapsed and asked.written_to],
        "tasks": list(proposal.removal_tasks.select_related("station__antenna", "done_by")),
        "on_air": removal.stations_on_air(proposal) if proposal.state == Proposal.State.INSTALLED else [],
        "unsent": is_party and proposal.is_waiting and drafts.saved_copy(proposal, user),
        "activity": _activity(proposal, decided),
    }


def _activity(proposal: Proposal, decided: list[Decision]) -> list[dict[str, Any]]:
    entries: list[dict[str, Any]] = [
        *(
            {"at": step.revision.created_at, "by": step.revision.created_by, "step": step}
            for step in revision_history(proposal)
        ),
        *({"at": decision.at, "by": decision.actor, "decision": decision} for decision in decided),
        *({"at": one.at, "by": one.author, "comment": one} for one in proposal.comments.select_related("author")),
    ]
    return sorted(entries, key=lambda entry: entry["at"])
