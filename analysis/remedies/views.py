"""The page of plans, and the parts that other pages load."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from analysis.proposals.views.common import whole_number
from analysis.proposals.views.summary import other_work, station_work
from analysis.remedies import services
from analysis.remedies.limits import default_limits, limit_inputs
from analysis.remedies.models import RemedySearch
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Plan, Remedies
from analysis.studies.display import remedies as display
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.wording import finding_sentence
from analysis.studies.models import Study
from sites.base.forms import input_fields, input_texts, show_error
from sites.base.jobs.views import is_poll, poll
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import access_of, signed_in
from sites.stations.rows import to_row

DOING = "Trying measures, and checking each plan by a full study"
EARLIER_ENGINE = "Engine 1.0 made this search. It did not count disturbed time, so a new study may find more."
MOST_REMAINING = 6
MOST_OTHER_SEARCHES = 5


@require_http_methods(["GET", "HEAD", "POST"])
def study_remedies(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=pk)
    if not study.is_done:
        return redirect("study", pk)
    search = _chosen_search(request, study)
    if is_poll(request):
        return poll(request, search, DOING)
    coordinates = access_of(request.user).coordinates(study.airport_id)
    inputs = [one for one in limit_inputs(study) if coordinates or one.name != "change_networked"]
    limits = default_limits(study) | search.limits
    form = forms.Form(request.POST if request.method == "POST" else None, initial=input_texts(inputs, limits))
    form.fields.update(input_fields(inputs))
    if form.is_valid():
        raw = {one.name: request.POST.get(one.name) for one in limit_inputs(study)}
        try:
            return redirect(services.ask_for_remedies(study, raw, actor=signed_in(request)))
        except (InputError, StateError) as error:
            show_error(form, error)
    others = study.remedy_searches.filter(finding_rank=0).exclude(pk=search.pk).defer("result").order_by("-pk")
    context: dict[str, Any] = {
        "form": form,
        "others": [(one, _limits_text(study, one)) for one in others[:MOST_OTHER_SEARCHES]],
    }
    context["oversees"] = access_of(request.user).oversees(study.airport_id)
    context |= {"limits_text": _limits_text(study, search)} if limits != default_limits(study) else {}
    return render(request, "remedies/plans.html", _context(request, study, search) | context)


@require_http_methods(["GET", "HEAD", "POST"])
def remedies_part(request: HttpRequest, pk: int, rank: int = 0) -> HttpResponse:
    """The remedies as a fragment of another page. A POST tries a failed search again."""
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=pk)
    if not study.is_done or (rank and not study.findings.filter(rank=rank).exists()):
        raise Http404
    if request.method == "POST":
        services.forget_failures(study, rank)
    return render(request, "remedies/loaded.html", _context(request, study, services.default_search(study, rank)))


@require_http_methods(["GET", "HEAD", "POST"])
def take_up_plan(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """Show what a plan would change in the proposal. A POST submits it."""
    search = get_object_or_404(RemedySearch.objects.visible_to(request.user), pk=pk)
    as_conditions = "as_conditions" in request.POST
    try:
        if request.method != "POST":
            return _preview(request, search, number)
        revision = services.revise_with_plan(search, number, actor=signed_in(request), as_conditions=as_conditions)
    except (InputError, StateError) as error:
        messages.error(request, str(error))
        return redirect(search.study.proposal or search)
    also = ", and its measures are conditions of approval" if as_conditions else ""
    messages.success(request, f"The plan is now revision {revision.number}{also}.")
    return redirect(revision.proposal)


def _preview(request: HttpRequest, search: RemedySearch, number: int) -> HttpResponse:
    proposal, checked, measures = services.preview_plan(search, number, actor=signed_in(request))
    revision = proposal.current_revision
    asked = {row["name"]: row for row in revision.stations}
    changed = [station_work(to_row(record), asked[record.name]) for record in checked.records]
    fittings = [fitting for fitting in checked.fittings if fitting not in revision.fittings]
    context = {
        "proposal": proposal,
        "measures": measures,
        "works": [*(work for work in changed if work.differences), *other_work([], fittings)],
        "as_conditions": "as_conditions" in request.GET and access_of(request.user).coordinates(proposal.airport_id),
    }
    return render(request, "remedies/preview.html", context)


def _chosen_search(request: HttpRequest, study: Study) -> RemedySearch:
    if (typed := request.GET.get("search")) is None:
        return services.default_search(study)
    return get_object_or_404(study.remedy_searches, pk=whole_number(typed), finding_rank=0)


def _limits_text(study: Study, search: RemedySearch) -> str:
    """How its limits differ from the default ones."""
    changed = [one for one in limit_inputs(study) if search.limits.get(one.name, one.blank) != one.blank]
    texts = input_texts(changed, search.limits)
    return "; ".join(f"{one.label}: {texts[one.name]} {one.unit}".strip() for one in changed) or "The default limits"


def _context(request: HttpRequest, study: Study, search: RemedySearch) -> dict[str, Any]:
    context: dict[str, Any] = {"study": study, "search": search, "doing": DOING}
    context["may_set_limits"] = services.may_set_limits(request.user, study)
    if search.remedies is None:
        return context
    disclosure = disclosure_of(request.user, study)
    remedies, snapshot = display.disclosed_remedies(search.remedies, disclosure), disclosure.snapshot
    waiting = study.proposal is not None and study.proposal.is_waiting
    current = waiting and study.proposal is not None and study.proposal.study_id == study.pk and not study.is_stale
    plans = [_plan_view(number, plan, remedies, snapshot) for number, plan in enumerate(remedies.plans, start=1)]
    return context | {
        "remedies": remedies,
        "plans": plans,
        "also_lightest": [view for view in plans[1:] if display.plan_mark(view["plan"])],
        "earlier_engine": EARLIER_ENGINE,
        "signal_note": display.signal_note(remedies),
        "outdated": waiting and not current,
        "may_take_up": current and context["may_set_limits"] and not search.finding_rank,
        "may_set_conditions": access_of(request.user).coordinates(study.airport_id),
    }


def _plan_view(number: int, plan: Plan, remedies: Remedies, snapshot: Snapshot) -> dict[str, Any]:
    labels = display.labels_after(plan, snapshot)
    left = plan.after.conflicts + (plan.after.warnings or 0) if remedies.scope == "proposal" else 0
    remaining = plan.remaining[: min(left, MOST_REMAINING)]
    is_lightest = len(remedies.plans) > 1 and plan is min(remedies.plans, key=lambda one: one.burden)
    return {
        "number": number,
        "plan": plan,
        "mark": display.plan_mark(plan) or ("Least burden" if is_lightest else ""),
        "price": display.price_sentence(plan),
        "work": display.work_sentence(plan) if remedies.scope == "proposal" else "",
        "title": display.plan_title(plan),
        "measures": [
            (one, display.gain_sentence(one), display.payment_sentence(one)) for one in display.steps_of(plan)
        ],
        "spare": display.spare_sentence(plan),
        "doubt": display.doubt_sentence(plan),
        "outcome": display.outcome_sentence(remedies.before, plan),
        "remaining": [(finding.severity, finding_sentence(finding, labels)) for finding in remaining],
        "unlisted": left - len(remaining),
    }
