"""A user's own roles, password and API tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from sites.accounts.forms import ChangePasswordForm, TokenForm
from sites.accounts.models import ApiToken
from sites.accounts.sso.identities import identity_of
from sites.accounts.tokens import issue_token, revoke_token
from sites.accounts.views.login import require_passwords
from sites.accounts.views.sso import link_url
from sites.audit.log import log
from sites.people.access import require, signed_in


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, secret = signed_in(request), None
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        name, read_only = form.cleaned_data["name"], form.cleaned_data["read_only"]
        # Shown in this answer and not after a redirect, so that it is never kept in a session.
        _, secret = issue_token(user, name, read_only=read_only, expires_at=form.expires_at())
        form = TokenForm()
    context = {
        "form": form,
        "secret": secret,
        "identity": identity_of(user),
        "link_url": link_url(request),
        "roles": user.roles.select_related("airport", "licensee"),
        "tokens": ApiToken.objects.visible_to(user).order_by("-pk"),
    }
    return render(request, "accounts/account.html", context)


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(ApiToken.objects.visible_to(request.user), pk=pk)
    revoke_token(token, signed_in(request))
    messages.success(request, f"The token {token.name} is revoked.")
    return redirect("account")


def change_password(request: HttpRequest) -> HttpResponse:
    require_passwords()
    user = signed_in(request)
    require(user.has_usable_password(), "Your account has no password to change.")
    form = ChangePasswordForm(user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        log(user, "password.changed", user)
        messages.success(request, "Your password is changed.")
        return redirect("account")
    context = {"form": form, "title": "Change your password", "back_url": reverse("account")}
    return render(request, "form_page.html", context)
