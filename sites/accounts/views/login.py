"""The pages that someone without a session reaches."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from axes.helpers import get_cool_off
from axes.utils import reset as end_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.core.cache import cache
from django.db import transaction
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from sites.accounts import services
from sites.accounts.forms import (
    WRONG_LOGIN,
    AccessRequestForm,
    AccountForm,
    AdministratorForm,
    LoginForm,
    NewPasswordForm,
    ResetForm,
)
from sites.audit.log import log
from sites.base.forms import is_from_script, show_error
from sites.base.mail import has_mail_server
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import require

MAILS_AN_HOUR = 10


class LoginPage(auth.LoginView):
    """The login page. static/js/session.js posts here too, and is answered with no page."""

    template_name = "accounts/login.html"
    form_class = LoginForm

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        return HttpResponse(status=204) if is_from_script(self.request) else response

    def form_invalid(self, form: Any) -> HttpResponse:
        if is_from_script(self.request):
            return HttpResponse(WRONG_LOGIN, "text/plain", status=400)
        return super().form_invalid(form)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(is_new_install=not User.objects.exists(), **kwargs)


def locked_out(request: HttpRequest, *_: Any) -> HttpResponse:
    """Stands in for django-axes's own answer, which would tell a script the username behind an address."""
    minutes = (get_cool_off() or timedelta()) // timedelta(minutes=1)
    words = f"After {settings.AXES_FAILURE_LIMIT} wrong passwords this login is locked for {minutes} minutes."
    if is_from_script(request):
        return HttpResponse(f"{words} Resetting the password ends the lock.", "text/plain", status=429)
    return render(request, "accounts/locked_out.html", {"words": words}, status=429)


@login_not_required
@never_cache
@require_safe
def login_state(request: HttpRequest) -> HttpResponse:
    """Tells an open page who is logged in, if anyone, and the CSRF token that its forms need."""
    return JsonResponse({"username": request.user.get_username(), "csrf_token": get_token(request)})


class NewPasswordPage(auth.PasswordResetConfirmView):
    template_name = "accounts/new_password.html"
    form_class = NewPasswordForm
    success_url = reverse_lazy("login")
    title = "Choose a new password"

    def form_valid(self, form: NewPasswordForm) -> HttpResponse:
        end_lockout(username=form.user.username)
        log(form.user, "password.reset", form.user)
        messages.success(self.request, "Your password is set. Log in with it.")
        return super().form_valid(form)


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = ResetForm(request.POST if request.method == "POST" else None)
    if _send_mail(request, form, lambda: form.save(request=request)):
        if has_mail_server():
            messages.success(request, "If that address has an account, a link to it is queued for sending.")
        else:
            messages.warning(request, "No link can reach you: AFC has no mail server. Ask its administrator.")
        return redirect("login")
    return _form_page(request, form, "Forgotten password", "We mail you a link to choose a new one.", "Send the link")


@login_not_required
def ask_for_access(request: HttpRequest) -> HttpResponse:
    form = AccessRequestForm(request.POST if request.method == "POST" else None)
    if _send_mail(request, form, lambda: services.ask_for_access(form.instance)):
        reply = (
            "You will hear by e-mail." if has_mail_server() else "AFC has no mail server, so call one for the answer."
        )
        messages.success(request, f"Your request is with the coordinators. {reply}")
        return redirect("login")
    intro = "For airlines and others who run radios at an airport. A coordinator admits you by e-mail."
    return _form_page(request, form, "Ask for access", intro, "Send the request")


@login_not_required
def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    found = services.find_invitation(secret)
    if found is None:
        messages.error(request, "That invitation has been used, withdrawn or has expired. Ask for a new one.")
        return redirect("login")
    form = AccountForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            services.accept_invitation(found, form.save(commit=False))
        except StateError as error:
            show_error(form, error)
        else:
            return _enter(request, form.instance)
    return _form_page(request, form, "Make your account", f"{found.email} is invited as: {found.title}.", "Make it")


@login_not_required
@transaction.atomic
def setup(request: HttpRequest, secret: str) -> HttpResponse:
    if not services.opens_setup(secret):
        raise Http404
    form = AdministratorForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        return _enter(request, services.make_administrator(form.save(commit=False)))
    intro = "The administrator sees everything, and invites the coordinators."
    return _form_page(request, form, "Make the administrator", intro, "Make the administrator")


def _send_mail(request: HttpRequest, form: BaseForm, send: Callable[[], None]) -> bool:
    """Act on a valid form, or show why not. Strangers reach this, so each IP address gets only so many tries."""
    if not form.is_valid():
        return False
    key = f"open-form:{request.META.get('REMOTE_ADDR')}"
    cache.add(key, 0, timeout=3600)
    try:
        if cache.incr(key) > MAILS_AN_HOUR:
            raise InputError(f"That is more than {MAILS_AN_HOUR} requests in an hour. Try again later.")
        send()
    except InputError as error:
        show_error(form, error)
    return not form.errors


def _enter(request: HttpRequest, user: User) -> HttpResponse:
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    return redirect("/")


def _form_page(request: HttpRequest, form: Any, title: str, intro: str, button: str) -> HttpResponse:
    return render(request, "form_page.html", {"form": form, "title": title, "intro": intro, "button": button})


@login_not_required
def admin_login(request: HttpRequest) -> HttpResponse:
    """Stands before the admin's own login form, so that there is one way in, with one lockout."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next", reverse("admin:index")))
    require(request.user.is_staff, "Only an administrator may open the administration.")
    return redirect("admin:index")
