from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.models import Invitation, Role
from sites.people import account_pages, entry_pages
from sites.people import api as endpoints
from sites.people import views as people_pages

pages: list[URLPattern | URLResolver] = [
    path("login/", entry_pages.LoginPage.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", entry_pages.forgotten_password, name="password-forgotten"),
    path("password/<uidb64>/<token>/", entry_pages.NewPasswordPage.as_view(), name="password-set"),
    path("access/", entry_pages.ask_for_access, name="ask-for-access"),
    path("invitation/<slug:secret>/", entry_pages.invitation, name="invitation"),
    path("setup/<slug:secret>/", entry_pages.setup, name="setup"),
    path("account/", account_pages.account, name="account"),
    path("account/password/", account_pages.change_password, name="password-change"),
    path("account/tokens/<int:pk>/revoke/", account_pages.revoke, name="token-revoke"),
    path("people/", people_pages.people, name="people"),
    path("people/requests/<int:pk>/", people_pages.answer_request, name="access-request"),
    path(
        "people/roles/<int:pk>/withdraw/", people_pages.withdraw, {"grants": Role.objects.all()}, name="role-withdraw"
    ),
    path(
        "people/invitations/<int:pk>/withdraw/",
        people_pages.withdraw,
        {"grants": Invitation.objects.all()},
        name="invitation-withdraw",
    ),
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
