"""The page on which a coordinator accepts one conflict, or those that the explorer's filters leave."""

from datetime import timedelta

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from analysis.baseline.display import Situation, cause_of
from analysis.baseline.recounts import recount
from analysis.baseline.services import TERMS, accept_conflicts, require_acceptable
from analysis.baseline.standing import Conflict, standing_of
from analysis.dashboards.forms import ExplorerForm
from analysis.studies.display.wording import listed, plural
from analysis.studies.models import Study
from analysis.studies.views import visible_study
from sites.base.forms import form_view, input_fields, show_error
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import signed_in

CONFLICTS_SHOWN = 8
USUAL_TERM = timedelta(days=365)


class AcceptForm(forms.Form):
    """Carries the terms to the service, and how many conflicts the coordinator was shown."""

    count = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, request: HttpRequest, count: int) -> None:
        initial = {"count": count, "review_on": (timezone.localdate() + USUAL_TERM).isoformat()}
        super().__init__(request.POST if request.method == "POST" else None, initial=initial)
        self.fields.update(input_fields(TERMS))


@form_view
def accept_page(request: HttpRequest, pk: int) -> HttpResponse:
    user, study = signed_in(request), visible_study(request, pk)
    dashboard = reverse("airport-dashboard", args=[study.airport.code])
    conflicts: list[Conflict] = []
    obstacle, filters = "", ""
    try:
        require_acceptable(user, study)
        conflicts, filters = _chosen(request, study)
    except StateError as error:
        obstacle = str(error)
    form = AcceptForm(request, len(conflicts))
    if not obstacle and form.is_valid():
        terms = form.cleaned_data
        try:
            if terms["count"] != len(conflicts):
                form.data = request.POST.dict() | {"count": len(conflicts)}
                raise StateError("The list has changed since you opened it. Look it over, then accept again.")
            accept_conflicts(user, study, conflicts, terms["reason"], terms["review_on"])
        except (InputError, StateError) as error:
            show_error(form, error)
        else:
            messages.success(request, _outcome(study, conflicts))
            return redirect(dashboard)
    context = {
        "airport": study.airport,
        "form": form,
        "obstacle": obstacle,
        "filters": filters,
        "count": len(conflicts),
        "receivers": listed((one.victim for one in conflicts), most=8),
        "unlisted_count": sum(not one.is_listed for one in conflicts),
        "causes": [cause_of(one) for one in conflicts[:CONFLICTS_SHOWN]],
        "back_url": dashboard,
    }
    return render(request, "baseline/accept.html", context)


def _chosen(request: HttpRequest, study: Study) -> tuple[list[Conflict], str]:
    """The conflicts that the query string asks for, and its filters in words."""
    recount(study)
    situation = Situation(study)
    if key := request.GET.get("finding"):
        conflicts, filters = [one for one in situation.standing.conflicts if one.key == key], ""
    else:
        choices = ExplorerForm(request.GET, situation)
        if not choices.is_valid():
            raise StateError("A filter in this link does not fit the study.")
        conflicts, filters = choices.open_conflicts(), choices.in_words
        if request.GET.keys() == {"station", "part"} and request.GET["part"] == "suffers":
            filters = ""  # the page names the receiver already
    if not conflicts:
        raise StateError("There is no open conflict here to accept.")
    return conflicts, filters


def _outcome(study: Study, conflicts: list[Conflict]) -> str:
    keys = {one.key for one in conflicts}
    text = f"{plural(len(keys), 'conflict')} {'was' if len(keys) == 1 else 'were'} accepted."
    if held := sum(one.key in keys for one in standing_of(study).open):
        text += f" An open report of interference keeps {held:,} on the list until it is resolved."
    return text
