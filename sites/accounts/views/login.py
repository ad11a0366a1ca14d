"""The pages that someone without a session reaches."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from axes.helpers import get_cool_off
from axes.utils import reset as end_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.core.cache import cache
from django.db import transaction
from django.forms import BaseForm, Form
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from sites.accounts import logins, services
from sites.accounts.forms import (
    WRONG_LOGIN,
    AccessRequestForm,
    AccountForm,
    AdministratorForm,
    LoginForm,
    NewPasswordForm,
    PasswordlessAdministratorForm,
    ResetForm,
)
from sites.audit.log import log
from sites.base.forms import is_from_script, show_error
from sites.base.mail import has_mail_server
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import require, signed_in

MAILS_AN_HOUR = 10


def require_passwords() -> None:
    require(settings.AFC_PASSWORDS, f"Passwords are turned off here. Log in with {settings.AFC_OIDC_NAME}.")


class LoginPage(auth.LoginView):
    """The login page. static/js/session.js posts here too, and is answered with no page."""

    template_name = "accounts/login.html"
    form_class = LoginForm

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        require_passwords()
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        logins.log_in(self.request, form.get_user(), logins.PASSWORD)
        if is_from_script(self.request):
            return HttpResponse(status=204)
        return HttpResponseRedirect(self.get_success_url())

    def form_invalid(self, form: Any) -> HttpResponse:
        if form.non_field_errors():  # a password was tried
            user = User.objects.filter(username=form.cleaned_data["username"]).first()
            logins.log_failure(self.request, user, logins.PASSWORD, _why_refused(self.request, user))
        if is_from_script(self.request):
            return HttpResponse(WRONG_LOGIN, "text/plain", status=400)
        return super().form_invalid(form)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(is_new_install=not User.objects.exists(), **kwargs)


def _why_refused(request: HttpRequest, user: User | None) -> str:
    if user is None:
        return "No account has that name."
    if not user.is_active:
        return "The account is disabled."
    return "Locked after wrong passwords." if getattr(request, "axes_locked_out", False) else "Wrong password."


class LogoutPage(auth.LogoutView):
    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        user, method = signed_in(request), request.session.get("login_method")
        log(user, "login.ended", user)
        response = super().post(request, *args, **kwargs)
        if method == logins.SINGLE_SIGN_ON:
            request.session["logged_out"] = True  # or one click would let the next person at this computer in
            messages.success(request, f"You are logged out of AFC, but not of {settings.AFC_OIDC_NAME}.")
        return response


@login_not_required
@never_cache
@transaction.atomic
def one_time_link(request: HttpRequest, secret: str) -> HttpResponse:
    """The operator's way in. It takes a click, so that a chat program's preview does not use it up."""
    user = logins.user_of_link(secret)
    if user is None:
        messages.error(request, "That login link has been used or has expired. Any later login ends it too.")
        return redirect("login")
    if request.method != "POST":
        return _form_page(request, Form(), f"Log in as {user.username}", "This link works once.", "Log in")
    logins.log_in(request, user, logins.LINK)
    return redirect("account")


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
    token_generator = logins.ResetTokens()

    def get_user(self, uidb64: str) -> Any:
        require_passwords()
        user: Any = super().get_user(uidb64)
        return user if user and user.is_active else None

    def form_valid(self, form: NewPasswordForm) -> HttpResponse:
        end_lockout(username=form.user.username)
        log(form.user, "password.reset", form.user)
        messages.success(self.request, "Your password is set. Log in with it.")
        return super().form_valid(form)


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    require_passwords()
    form = ResetForm(request.POST if request.method == "POST" else None)
    if _send_mail(request, form, lambda: form.save(request=request, token_generator=logins.ResetTokens())):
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
        messages.error(request, services.INVITATION_GONE)
        return redirect("login")
    if request.method == "POST":
        require_passwords()
    if settings.AFC_OIDC_ISSUER:
        request.session[f"invitation-{found.pk}"] = secret
    form = AccountForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            services.accept_invitation(found, form.save(commit=False))
        except StateError as error:
            show_error(form, error)
        else:
            return _enter(request, form.instance)
    return render(request, "accounts/invitation.html", {"form": form, "invitation": found})


@login_not_required
@transaction.atomic
def setup(request: HttpRequest, secret: str) -> HttpResponse:
    if not services.opens_setup(secret):
        raise Http404
    form_class = AdministratorForm if settings.AFC_PASSWORDS else PasswordlessAdministratorForm
    form = form_class(request.POST if request.method == "POST" else None)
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
    if settings.AFC_PASSWORDS:
        logins.log_in(request, user, logins.PASSWORD)
        return redirect("/")
    logins.log_in(request, user, logins.LINK)
    messages.warning(request, f"Link your account to {settings.AFC_OIDC_NAME}, or you cannot log in again.")
    return redirect("account")


def _form_page(request: HttpRequest, form: Any, title: str, intro: str, button: str) -> HttpResponse:
    return render(request, "form_page.html", {"form": form, "title": title, "intro": intro, "button": button})


@login_not_required
def admin_login(request: HttpRequest) -> HttpResponse:
    """Stands before the admin's own login form, so that there is one way in, with one lockout."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next", reverse("admin:index")))
    require(request.user.is_staff, "Only an administrator may open the administration.")
    return redirect("admin:index")
