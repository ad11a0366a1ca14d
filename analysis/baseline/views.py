"""The page of an airport's accepted conflicts, on which a coordinator withdraws them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from analysis.baseline import services
from analysis.baseline.display import cause_of
from analysis.baseline.models import ConflictAcceptance
from analysis.baseline.standing import Conflict, Decision, Standing, standing_of
from analysis.studies.display.wording import listed, plural
from analysis.studies.services import latest_study
from sites.base.filters import page_of
from sites.base.forms import form_view
from sites.base.versions import StateError
from sites.errors import InputError
from sites.models import Airport
from sites.people.access import access_of, require, require_coordinator, signed_in

CONFLICTS_ON_A_PAGE = 25
CONFLICTS_OF_A_GROUP = 5


class Group(NamedTuple):
    """One decision, with those of today's conflicts that it bears on."""

    name: str  # "a7" for an acceptance, "p7" for a proposal's approval
    decision: Decision
    conflicts: Sequence[Conflict]

    @property
    def receivers(self) -> str:
        return listed((one.victim for one in self.conflicts), most=6)

    @property
    def returned_count(self) -> int:
        return sum(not one.is_accepted for one in self.conflicts)


@form_view
def accepted_page(request: HttpRequest, code: str) -> HttpResponse:
    airport = Airport.objects.visible_to(request.user).with_code(code)
    if airport is None:
        raise Http404
    access = access_of(request.user)
    require(access.oversees(airport.pk), "Only those who oversee this airport may see what it has accepted.")
    study = latest_study(airport)
    groups = _groups(airport, standing_of(study) if study else Standing())
    if request.method == "POST":
        require_coordinator(request.user, airport.pk)
        try:
            messages.success(request, _withdraw(request, airport, groups))
        except (InputError, StateError) as error:
            messages.error(request, f"Nothing was withdrawn. {error}")
        return redirect(request.get_full_path())
    only = groups.get(request.GET.get("decision", ""))
    page = page_of(request, only.conflicts if only else [], CONFLICTS_ON_A_PAGE)
    shown = [(only, page)] if only else [(group, group.conflicts[:CONFLICTS_OF_A_GROUP]) for group in groups.values()]
    context = {
        "airport": airport,
        "groups": [(group, [(one, cause_of(one)) for one in conflicts]) for group, conflicts in shown],
        "page": page if only else None,
        "is_one": bool(only),
        "coordinates": access.coordinates(airport.pk),
    }
    return render(request, "baseline/accepted.html", context)


def _groups(airport: Airport, standing: Standing) -> dict[str, Group]:
    """The newest first, and in each what has come back first."""
    acceptances = airport.conflict_acceptances.select_related("accepted_by")
    decisions: dict[str, Decision] = {f"a{one.pk}": one for one in acceptances}
    conflicts = defaultdict(list)
    for conflict in (*standing.returned, *standing.accepted):
        if decision := conflict.decision:
            name = f"p{decision.proposal.pk}" if decision.proposal else f"a{decision.pk}"
            decisions.setdefault(name, decision)
            conflicts[name].append(conflict)
    newest = sorted(decisions, key=lambda name: decisions[name].accepted_at, reverse=True)
    return {name: Group(name, decisions[name], conflicts[name]) for name in newest}


def _withdraw(request: HttpRequest, airport: Airport, groups: dict[str, Group]) -> str:
    user, reason = signed_in(request), request.POST.get("reason")
    if key := request.POST.get("finding"):
        services.withdraw_conflicts(user, airport, [key], reason)
        return "The conflict is open again."
    group = groups.get(request.POST.get("decision", ""))
    if group is None:
        raise StateError("That acceptance has been withdrawn or replaced already.")
    if isinstance(group.decision, ConflictAcceptance):
        services.withdraw_acceptance(user, group.decision, reason)
    else:
        services.withdraw_conflicts(user, airport, group.conflicts, reason)
    return f"The acceptance of {plural(len(group.conflicts), 'conflict')} was withdrawn."
