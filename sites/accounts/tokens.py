"""API tokens. Only a digest is stored, so a token is shown once and a stolen database holds none."""

import hashlib
import secrets
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from sites.accounts.models import ApiToken
from sites.audit.log import log

if TYPE_CHECKING:  # rest_framework.views imports this module as it loads
    from rest_framework.views import APIView

# Noting every use would turn every read into a write.
LAST_USE_PRECISION = timedelta(minutes=1)


def digest_of(secret: str) -> str:
    """The hash that is stored in place of a secret. A fast one is enough for so many random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def issue_token(
    user: User, name: str, *, read_only: bool = False, expires_at: datetime | None = None
) -> tuple[ApiToken, str]:
    """Make a token, and give it with its secret, which cannot be had again."""
    secret = f"afc_{secrets.token_urlsafe(32)}"
    token = ApiToken.objects.create(
        user=user, name=name, prefix=secret[:10], digest=digest_of(secret), read_only=read_only, expires_at=expires_at
    )
    log(user, "token.created", token, after={"read_only": read_only, "expires_at": expires_at})
    return token, secret


@transaction.atomic
def revoke_token(token: ApiToken, actor: User) -> None:
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        log(actor, "token.revoked", token)


class BearerAuthentication(TokenAuthentication):
    """Signs a request in by its `Authorization: Bearer` header."""

    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = ApiToken.objects.select_related("user").filter(digest=digest_of(key), user__is_active=True).first()
        if token is None:
            raise AuthenticationFailed("That token is not known.")
        if token.state != "active":
            raise AuthenticationFailed(f"That token is {token.state}.")
        now = timezone.now()
        if token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION:
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token


class TokenMayWrite(BasePermission):
    """Refuses a read-only token's writes. A view whose POST saves nothing sets `saves_nothing`."""

    message = "That token is read-only."

    def has_permission(self, request: Request, view: "APIView") -> bool:
        read_only = isinstance(request.auth, ApiToken) and request.auth.read_only
        return not read_only or request.method in SAFE_METHODS or getattr(view, "saves_nothing", False)
