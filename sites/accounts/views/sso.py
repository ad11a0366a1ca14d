"""Sends the browser to the OpenID Connect provider, and takes it back.

A login starts from a link, since the content security policy stops a form from leading to another site.
"""

import logging
import time
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import IntegrityError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.http import url_has_allowed_host_and_scheme, urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from sites.accounts import logins, services
from sites.accounts.sso.identities import LoginRefused, account_for, link_account
from sites.base.versions import StateError
from sites.people.access import signed_in

logger = logging.getLogger(__name__)
STATES = "oidc_states"  # where mozilla-django-oidc keeps the logins under way
LOGIN_SECONDS = 30 * 60
STALE = "That login has expired, or began in another browser. Try again."


def link_url(request: HttpRequest) -> str:
    """The address that links the logged-in account. No other site can make it up."""
    return f"{reverse('sso')}?link={_link_secret(request)}"


def _link_secret(request: HttpRequest) -> str:
    return salted_hmac("afc.link-account", request.session.session_key or "", algorithm="sha256").hexdigest()


@login_not_required
@never_cache
@require_GET
def start(request: HttpRequest) -> HttpResponse:
    if not settings.AFC_OIDC_ISSUER:
        raise Http404
    from sites.accounts.sso.provider import start_login

    wanted = request.GET.get("next", "")
    is_safe = url_has_allowed_host_and_scheme(wanted, {request.get_host()}, request.is_secure())
    # The invitation's page left its secret in the session, to keep it out of one more address.
    invitation = request.session.get(f"invitation-{request.GET.get('invited')}", "")
    purpose: dict[str, Any] = {"next": wanted if is_safe else "", "invitation": invitation}
    try:
        if "link" in request.GET:
            if not (
                request.user.is_authenticated and constant_time_compare(request.GET["link"], _link_secret(request))
            ):
                raise LoginRefused("That page was older than your login. Try again.")
            purpose["link"] = request.user.pk
        # Whoever is logged in at the provider may not be the one who sits here.
        ask_again = bool("link" in purpose or purpose["invitation"] or request.session.get("logged_out"))
        address, state = start_login(request, ask_again=ask_again)
    except LoginRefused as refusal:
        return _refuse(request, str(refusal), purpose)
    request.session[STATES][state] |= purpose
    return HttpResponseRedirect(address)


@login_not_required
@never_cache
@require_GET
def callback(request: HttpRequest) -> HttpResponse:
    if not settings.AFC_OIDC_ISSUER:
        raise Http404
    begun = request.session.get(STATES, {}).pop(request.GET.get("state"), None)
    if begun is None:
        if request.user.is_authenticated:
            return redirect("home")
        return _refuse(request, _denial(request) if "error" in request.GET else STALE, {})  # some omit the state
    request.session.modified = True  # a state works once
    try:
        return _finish(request, begun)
    except LoginRefused as refusal:
        logins.log_failure(request, refusal.user, logins.SINGLE_SIGN_ON, str(refusal))
        return _refuse(request, str(refusal), begun)
    except StateError as error:
        return _refuse(request, str(error), begun)
    except IntegrityError:  # the same first login, in another tab
        return _refuse(request, "Another login was making the same account. Try again.", begun)


def _finish(request: HttpRequest, begun: dict[str, Any]) -> HttpResponse:
    from sites.accounts.sso.provider import finish_login

    if time.time() - begun["added_on"] > LOGIN_SECONDS or begun.get("link", request.user.pk) != request.user.pk:
        raise LoginRefused(STALE)
    if "error" in request.GET or not request.GET.get("code"):
        raise LoginRefused(_denial(request))
    person = finish_login(request, begun["nonce"], begun["code_verifier"])
    if "link" in begun:
        link_account(signed_in(request), person)
        messages.success(request, f"You can log in with {settings.AFC_OIDC_NAME}.")
        return redirect("account")
    invitation = services.find_invitation(begun["invitation"]) if begun["invitation"] else None
    if begun["invitation"] and invitation is None:
        raise LoginRefused(services.INVITATION_GONE)
    logins.log_in(request, account_for(person, invitation), logins.SINGLE_SIGN_ON)
    request.session.pop("logged_out", None)
    return HttpResponseRedirect(begun["next"] or reverse("home"))


def _denial(request: HttpRequest) -> str:
    """The provider's own words go only to the log, since anyone can put words in a link."""
    said = (request.GET.get("error"), request.GET.get("error_description"))
    logger.warning("The provider refused a login: %.100r, %.300r", *said)
    return f"The login was cancelled or refused at {settings.AFC_OIDC_NAME}."


def _refuse(request: HttpRequest, words: str, purpose: dict[str, Any]) -> HttpResponse:
    messages.error(request, words)
    if request.user.is_authenticated:
        return redirect("account")
    return redirect(reverse("login") + (f"?{urlencode({'next': purpose['next']})}" if purpose.get("next") else ""))
