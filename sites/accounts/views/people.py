"""A coordinator's pages for admitting people."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from sites.accounts import services
from sites.accounts.forms import AnswerForm, InviteForm
from sites.accounts.models import AccessRequest, Invitation
from sites.base.filters import page_of
from sites.base.forms import show_error
from sites.base.mail import has_mail_server
from sites.base.values.text import nearest
from sites.base.versions import StateError
from sites.errors import InputError
from sites.licensees.models import Licensee, licensee_name_has
from sites.people.access import access_of, require, signed_in
from sites.people.models import Role


def people(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require(access_of(user).is_coordinator, "Only a coordinator may manage people.")
    form = InviteForm(request.POST if request.method == "POST" else None, user=user)
    if form.is_valid():
        try:
            return _report(request, services.invite_person(user, **form.cleaned_data))
        except InputError as error:
            show_error(form, error)
    roles = Role.objects.visible_to(user).select_related("user", "airport", "licensee").order_by("user__username", "pk")
    if text := request.GET.get("q", "").replace("\0", "").strip():
        columns = ("user__username", "user__email", "airport__code")
        in_a_column = Q(*((f"{column}__icontains", text) for column in columns), _connector=Q.OR)
        roles = roles.filter(in_a_column | licensee_name_has(text))
    context = {
        "form": form,
        "requests": AccessRequest.objects.visible_to(user).order_by("pk"),
        "invitations": Invitation.objects.visible_to(user).select_related("airport", "licensee").order_by("pk"),
        "page": page_of(request, roles),
        "text": text,
        "mail_goes_to_a_folder": not has_mail_server(),
    }
    return render(request, "accounts/people.html", context)


def answer_request(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    asked = get_object_or_404(AccessRequest.objects.visible_to(user), pk=pk)
    licensees = dict(Licensee.objects.values_list("name", "pk"))
    likely = next(map(licensees.get, nearest(asked.organisation, licensees, cutoff=0.8)), None)
    form = AnswerForm(request.POST if request.method == "POST" else None, initial={"licensee": likely})
    if form.is_valid():
        try:
            if "admit" in request.POST:
                return _report(request, services.admit_request(user, asked, form.cleaned_data["licensee"]))
            services.decline_request(user, asked, form.cleaned_data["reason"])
        except (InputError, StateError) as error:
            show_error(form, error)
        else:
            messages.success(request, f"The request from {asked.email} is declined.")
            return redirect("people")
    return render(request, "accounts/request.html", {"form": form, "asked": asked})


@require_POST
def withdraw(request: HttpRequest, pk: int, model: type[Role] | type[Invitation]) -> HttpResponse:
    grant = get_object_or_404(model.objects.visible_to(request.user), pk=pk)
    try:
        services.withdraw_grant(signed_in(request), grant)
    except InputError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"Withdrawn: {grant}.")
    return redirect("people")


def _report(request: HttpRequest, grant: Role | Invitation) -> HttpResponse:
    if isinstance(grant, Role):
        messages.success(request, f"{grant.user} has an account already, and is now: {grant.title}.")
    elif has_mail_server():
        messages.success(request, f"An invitation to {grant.email} is queued.")
    else:
        messages.warning(request, f"{grant.email} is invited, but no mail went out: AFC has no mail server.")
    return redirect("people")
