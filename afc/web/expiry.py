"""Answers a request whose login has ended or whose CSRF token is stale, so that nothing typed is lost.

A script gets a short refusal, on which static/js/session.js renews the login and asks again. A form comes back whole,
on a page that sends it again.
"""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth import middleware
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers

from sites.base.forms import is_from_script

RENEW_HEADER = "AFC-Renew-Login"


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    """Sends to the login page only those who lose nothing by it."""

    def process_view(self, request: HttpRequest, view_func: Callable[..., Any], *args: Any) -> Any:
        """Django would first read the session and the user, which a request with a token has no use for."""
        return super().process_view(request, view_func, *args) if getattr(view_func, "login_required", True) else None

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        return second_chance(request) or super().handle_no_permission(request, view_func)


def second_chance(request: HttpRequest) -> HttpResponse | None:
    """The answer that lets a script or one of our own forms try again. None for any other request."""
    if is_from_script(request):
        words = "The login has ended, or the page is older than the login. Nothing was saved."
        response = HttpResponse(words, "text/plain", status=403, headers={RENEW_HEADER: "true"})
    elif request.method != "POST" or not _is_from_own_page(request):
        return None
    elif request.path == reverse("logout") and not request.user.is_authenticated:
        return redirect("login")
    else:
        response = _resend_page(request)
    add_never_cache_headers(response)
    return response


def _is_from_own_page(request: HttpRequest) -> bool:
    """Another site's form must never be handed a good token, or one click would complete the forgery."""
    return request.headers.get("Origin") in (f"{request.scheme}://{request.get_host()}", settings.AFC_BASE_URL)


def _resend_page(request: HttpRequest) -> HttpResponse:
    view = request.resolver_match.func if request.resolver_match else None
    sent = [(name, value) for name, values in request.POST.lists() for value in values if name != "csrfmiddlewaretoken"]
    kept = [(name, value) for name, value in sent if "password" not in name]
    context = {
        "needs_login": getattr(view, "login_required", True) and not request.user.is_authenticated,
        "fields": kept,
        "lost_password": len(kept) < len(sent),
        "lost_file": bool(request.FILES),
    }
    return render(request, "accounts/resend.html", context, status=403)
