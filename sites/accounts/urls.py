from django.urls import URLPattern, URLResolver, path
from django.views.generic import RedirectView, TemplateView
from rest_framework.routers import SimpleRouter

from sites.accounts import api as endpoints
from sites.accounts.models import Invitation
from sites.accounts.views import account, login, people, sso
from sites.people.models import Role

pages: list[URLPattern | URLResolver] = [
    path("login/", login.LoginPage.as_view(), name="login"),
    path("login/state/", login.login_state, name="login-state"),
    path("login/sso/", sso.start, name="sso"),
    path("login/sso/callback/", sso.callback, name="sso-callback"),
    path("login/done/", TemplateView.as_view(template_name="accounts/logged_in.html"), name="logged-in"),
    path("login/link/<secret>/", login.one_time_link, name="login-link"),
    path("logout/", login.LogoutPage.as_view(), name="logout"),
    path("password/", login.forgotten_password, name="password-forgotten"),
    path("password/<uidb64>/<token>/", login.NewPasswordPage.as_view(), name="password-set"),
    path("access/", login.ask_for_access, name="ask-for-access"),
    path("invitation/<slug:secret>/", login.invitation, name="invitation"),
    path("setup/<slug:secret>/", login.setup, name="setup"),
    path("account/", account.account, name="account"),
    path("account/password/", account.change_password, name="password-change"),
    path("account/tokens/<int:pk>/revoke/", account.revoke, name="token-revoke"),
    path("people/", people.people, name="people"),
    path("people/requests/<int:pk>/", people.answer_request, name="access-request"),
    path("people/roles/<int:pk>/withdraw/", people.withdraw, {"model": Role}, name="role-withdraw"),
    path("people/invitations/<int:pk>/withdraw/", people.withdraw, {"model": Invitation}, name="invitation-withdraw"),
    path("admin/login/", login.admin_login, name="admin-login"),
    # The product's own pages put these in the audit log.
    path("admin/logout/", login.LogoutPage.as_view(), name="admin-logout"),
    path("admin/password_change/", RedirectView.as_view(pattern_name="password-change"), name="admin-password"),
]

router = SimpleRouter()
router.register("roles", endpoints.RoleViewSet, "role")
router.register("invitations", endpoints.InvitationViewSet, "invitation")
router.register("access-requests", endpoints.AccessRequestViewSet, "access-request")
router.register("tokens", endpoints.TokenViewSet, "token")
api: list[URLPattern | URLResolver] = [
    *router.urls,
    path("me/", endpoints.MeViewSet.as_view({"get": "show"}), name="me"),
]
