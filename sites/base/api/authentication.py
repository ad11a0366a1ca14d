from typing import TYPE_CHECKING

from django.contrib.auth.models import User
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from sites.people.models import ApiToken
from sites.people.tokens import find_token, note_use

if TYPE_CHECKING:  # rest_framework.views imports this module as it loads
    from rest_framework.views import APIView


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = find_token(key)
        if token is None:
            raise AuthenticationFailed("That token is not known.")
        if token.state != "active":
            raise AuthenticationFailed(f"That token is {token.state}.")
        note_use(token)
        return token.user, token


class TokenMayWrite(BasePermission):
    """A view whose POST saves nothing, such as a pre-check, sets `saves_nothing`."""

    message = "That token is read-only."

    def has_permission(self, request: Request, view: "APIView") -> bool:
        read_only = isinstance(request.auth, ApiToken) and request.auth.read_only
        return not read_only or request.method in SAFE_METHODS or getattr(view, "saves_nothing", False)
