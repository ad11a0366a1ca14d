"""Finds, links or makes the account of a person whom the provider vouches for.

Issuer and subject decide. An e-mail address counts only at the first login, and only if it is verified.
"""

import itertools
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils import timezone

from sites.accounts import services
from sites.accounts.models import Identity, Invitation
from sites.accounts.names import twin_errors
from sites.audit.log import log
from sites.base.mail import MAX_ADDRESS_LENGTH
from sites.errors import InputError

MAX_NAME_LENGTH = 140  # leaves room for a number in Django's 150


class LoginRefused(InputError):
    """Says why to the person. `user` is the account that it concerns, if any."""

    def __init__(self, message: str, user: User | None = None) -> None:
        super().__init__(message)
        self.user = user


@dataclass(frozen=True)
class Person:
    """Someone as the provider describes them."""

    subject: str
    email: str = ""  # only a verified one
    username: str = ""
    first_name: str = ""
    last_name: str = ""

    @classmethod
    def from_claims(cls, claims: dict[str, Any]) -> Self:
        def text(name: str, length: int = MAX_NAME_LENGTH) -> str:
            value = claims.get(name)
            return value[:length] if isinstance(value, str) and value.isprintable() else ""

        email, given = "", text("email", MAX_ADDRESS_LENGTH + 1)
        is_verified = claims.get("email_verified", settings.AFC_OIDC_TRUST_EMAIL) in (True, "true")
        if is_verified and given.isascii() and len(given) <= MAX_ADDRESS_LENGTH:  # other letters can fold to ASCII
            with suppress(ValidationError):
                validate_email(given)
                email = given
        return cls(claims["sub"], email, text("preferred_username"), text("given_name"), text("family_name"))


def identity_of(user: User) -> Identity | None:
    """The account's link to the present provider."""
    return user.identities.filter(issuer=settings.AFC_OIDC_ISSUER).first()


@transaction.atomic
def account_for(person: Person, invitation: Invitation | None = None) -> User:
    """The account that this person logs in to. `invitation` is one whose link they followed."""
    if identity := _identity(person):
        user = _enabled(identity.user)
        if invitation:
            services.grant_invited_roles(invitation, user)
        return user
    if invitation:
        return _new_account(person, invitation)
    owners = list(User.objects.filter(email__iexact=person.email)) if person.email else []
    if active := [user for user in owners if user.is_active]:
        return _link_by_address(person, active)
    invitation = Invitation.objects.filter(email__iexact=person.email, expires_at__gt=timezone.now()).first()
    if owners and not invitation:
        _enabled(owners[0])
    if invitation or settings.AFC_OIDC_ADMITS == "anyone":
        return _new_account(person, invitation)
    if person.email:
        raise LoginRefused(f"AFC has no account or invitation for {person.email}. Ask for access.")
    raise LoginRefused(
        f"No account is linked to this login, and {settings.AFC_OIDC_NAME} gave no verified e-mail address. "
        f"If you are invited, follow the link in the invitation. If you have an account: {_how_to_link()}"
    )


@transaction.atomic
def link_account(user: User, person: Person, reason: str = "") -> None:
    """Let this person log in to the account from here on."""
    if (identity := _identity(person)) and identity.user != user:
        raise LoginRefused(f"That login at {settings.AFC_OIDC_NAME} is linked to another account.")
    if identity:
        return
    if identity_of(user):
        raise LoginRefused(f"The account is linked to another login at {settings.AFC_OIDC_NAME}.", user)
    identity = Identity.objects.create(user=user, issuer=settings.AFC_OIDC_ISSUER, subject=person.subject)
    log(user, "user.linked", user, after={"issuer": identity.issuer, "subject": identity.subject}, reason=reason)


@transaction.atomic
def unlink_account(user: User, reason: str) -> None:
    for identity in user.identities.all():
        log(None, "user.unlinked", user, before={"issuer": identity.issuer, "subject": identity.subject}, reason=reason)
        identity.delete()


def _identity(person: Person) -> Identity | None:
    return Identity.objects.filter(issuer=settings.AFC_OIDC_ISSUER, subject=person.subject).first()


def _enabled(user: User) -> User:
    if not user.is_active:
        raise LoginRefused("The account is disabled. Ask AFC's administrator.", user)
    return user


def _how_to_link() -> str:
    way_in = "Log in with your password" if settings.AFC_PASSWORDS else "Ask AFC's operator for a one-time login link"
    return f"{way_in}, and link it on your account page."


def _link_by_address(person: Person, owners: list[User]) -> User:
    """An administrator's address was typed and never proven, and too much hangs on it."""
    user = owners[0]
    if len(owners) > 1 or (user.is_superuser and not identity_of(user)):
        raise LoginRefused(f"An account with {person.email} is not linked by its address alone. {_how_to_link()}")
    link_account(user, person, "By its verified e-mail address.")
    return user


def _new_account(person: Person, invitation: Invitation | None) -> User:
    email = invitation.email if invitation else person.email
    name = _free_username(person.username or email)
    user = User(username=name, email=email, first_name=person.first_name, last_name=person.last_name)
    user.set_unusable_password()
    if invitation:
        services.accept_invitation(invitation, user)
    elif twin_errors("", email):
        raise LoginRefused(f"Another account logs in as {email}. {_how_to_link()}")
    else:
        user.save()
    log(user, "user.created", user, after={"username": name, "email": email})
    link_account(user, person)
    return user


def _free_username(wanted: str) -> str:
    """Never an address, which could be somebody else's."""
    stem = re.sub(r"[^\w.+-]", "", User.normalize_username(wanted).partition("@")[0])[:MAX_NAME_LENGTH] or "user"
    names = itertools.chain([stem], (f"{stem}{number}" for number in itertools.count(2)))
    return next(name for name in names if not twin_errors(name, ""))
