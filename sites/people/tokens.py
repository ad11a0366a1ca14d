"""API tokens. Only a digest is stored, so a token is shown once and a stolen database holds none."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from sites.audit.log import log
from sites.people.models import ApiToken

# Noting every use would turn every read into a write.
LAST_USE_PRECISION = timedelta(minutes=1)


def digest_of(secret: str) -> str:
    """A fast hash is enough for 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def issue_token(
    user: User, name: str, *, read_only: bool = False, expires_at: datetime | None = None
) -> tuple[ApiToken, str]:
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


def find_token(secret: str) -> ApiToken | None:
    return ApiToken.objects.select_related("user").filter(digest=digest_of(secret), user__is_active=True).first()


def note_use(token: ApiToken) -> None:
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION:
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
