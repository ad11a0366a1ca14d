from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, path, reverse
from django.views.generic import RedirectView

from sites.people.access import require


@login_not_required
def admin_login(request: HttpRequest) -> HttpResponse:
    """Stands before the admin's own login form, so that there is one way in, with one lockout."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next", reverse("admin:index")))
    require(request.user.is_staff, "Only an administrator may open the administration.")
    return redirect("admin:index")


pages: list[URLPattern | URLResolver] = [
    path("admin/login/", admin_login, name="admin-login"),
    # The product's own page puts the change on the record.
    path("admin/password_change/", RedirectView.as_view(pattern_name="password-change"), name="admin-password"),
]
api: list[URLPattern | URLResolver] = []
