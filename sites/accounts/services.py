"""Gives and withdraws roles, and makes the first administrator.

An invitation's link goes only to its mailbox, so an account's address is a proven one.
"""

import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from sites.accounts.models import AccessRequest, Invitation
from sites.accounts.names import twin_errors
from sites.accounts.tokens import digest_of
from sites.airports.models import Airport
from sites.audit.log import log
from sites.base.mail import absolute_url, queue_mail
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.licensees.models import Licensee
from sites.people.access import access_of, require, require_coordinator
from sites.people.models import Grant, Role

INVITATION_DAYS = 7
MAX_WAITING_REQUESTS = 500
INVITATION_GONE = "That invitation has been used, withdrawn or has expired. Ask for a new one."


@transaction.atomic
def invite_person(
    actor: User, email: str, kind: str, airport: Airport | None = None, licensee: Licensee | None = None
) -> Role | Invitation:
    """Give the role at once to an address that has an account; mail any other an invitation."""
    require(access_of(actor).is_coordinator, "Only a coordinator may invite people.")
    if kind == Grant.Kind.MEMBER:
        if licensee is None:
            raise FieldErrors({"licensee": ["Choose the licensee that this member speaks for."]})
        airport = None
    else:
        if airport is None:
            raise FieldErrors({"airport": ["Choose the airport that this role is for."]})
        require_coordinator(actor, airport.pk)
        licensee = None
    user = User.objects.filter(email__iexact=email, is_active=True).first()
    if user == actor and not actor.is_superuser:
        raise FieldErrors({"email": ["You cannot change your own roles. Ask another coordinator."]})
    if user:
        role = _grant(actor, user, kind, airport, licensee)
        queue_mail([user.email], "You have a new role in AFC", f"You are now: {role.title}.\n\n{absolute_url('/')}\n")
        return role
    secret = secrets.token_urlsafe(24)
    invitation = Invitation.objects.create(
        email=email,
        kind=kind,
        airport=airport,
        licensee=licensee,
        digest=digest_of(secret),
        invited_by=actor,
        expires_at=timezone.now() + timedelta(days=INVITATION_DAYS),
    )
    log_grant(actor, "invitation.sent", invitation)
    link = absolute_url(reverse("invitation", args=[secret]))
    step = "Make your account" if settings.AFC_OIDC_ISSUER else "Choose a username and password"
    queue_mail(
        [email],
        "Your invitation to AFC",
        f"You are invited to AFC, the airport frequency coordination system, as: {invitation.title}.\n\n"
        f"{step} within {INVITATION_DAYS} days:\n{link}\n",
    )
    return invitation


def find_invitation(secret: str) -> Invitation | None:
    return Invitation.objects.filter(digest=digest_of(secret), expires_at__gt=timezone.now()).first()


@transaction.atomic
def accept_invitation(invitation: Invitation, user: User) -> None:
    """Save the new account, with every role that waits for its address."""
    _waiting_with(invitation)
    if twin_errors("", invitation.email):
        raise StateError("This address has an account already. Log in with it, and ask to be invited again.")
    user.email = invitation.email
    user.save()
    grant_invited_roles(invitation, user)


@transaction.atomic
def grant_invited_roles(invitation: Invitation, user: User) -> None:
    """Give an account every role that waits for the invitation's address."""
    for each in _waiting_with(invitation):
        if each.invited_by == user and not user.is_superuser:
            raise StateError("You cannot change your own roles. Ask another coordinator.")
        _grant(each.invited_by, user, each.kind, each.airport, each.licensee)
        each.delete()


def _waiting_with(invitation: Invitation) -> list[Invitation]:
    """Lock and list the invitations to this one's address, which it must be among."""
    waiting = list(
        Invitation.objects.select_for_update().filter(email__iexact=invitation.email, expires_at__gt=timezone.now())
    )
    if invitation not in waiting:
        raise StateError("This invitation has been used or withdrawn.")
    return waiting


@transaction.atomic
def withdraw_grant(actor: User, grant: Role | Invitation) -> None:
    """Take a role or an invitation away. The caller finds it with `visible_to`, which is the permission check."""
    if isinstance(grant, Role) and grant.user == actor and not actor.is_superuser:
        raise InputError("You cannot change your own roles. Ask another coordinator.")
    log_grant(actor, f"{grant._meta.model_name}.withdrawn", grant)
    grant.delete()


@transaction.atomic
def ask_for_access(request: AccessRequest) -> None:
    """A second request from one address is dropped unseen, so the form does not tell who has asked."""
    if AccessRequest.objects.filter(email__iexact=request.email).exists():
        return
    if AccessRequest.objects.count() >= MAX_WAITING_REQUESTS:
        raise InputError("Too many requests are waiting. Write to your airport's coordinator instead.")
    request.save()
    admitters = User.objects.filter(Q(is_superuser=True) | Q(roles__kind=Grant.Kind.COORDINATOR), is_active=True)
    queue_mail(
        admitters.values_list("email", flat=True),
        "Someone asks for access to AFC",
        f"Admit or decline the request here:\n{absolute_url(reverse('people'))}\n",
    )


@transaction.atomic
def admit_request(actor: User, request: AccessRequest, licensee: Licensee | None) -> Role | Invitation:
    """Make the asker a member of the licensee, or with none, of a licensee named as they gave it."""
    licensee = licensee or Licensee.objects.named(request.organisation)
    if licensee is None:
        licensee, is_new = Licensee.objects.get_or_create(
            name__iexact=request.organisation,
            defaults={"name": request.organisation, "contact_name": request.name, "contact_email": request.email},
        )
        if is_new:
            log(actor, "licensee.created", licensee, licensee_id=licensee.pk, after={"name": licensee.name})
    _close(actor, "access_request.admitted", request, "")
    return invite_person(actor, request.email, Grant.Kind.MEMBER, licensee=licensee)


@transaction.atomic
def decline_request(actor: User, request: AccessRequest, reason: str) -> None:
    queue_mail([request.email], "Your request for access to AFC", f"A coordinator declined your request.\n\n{reason}\n")
    _close(actor, "access_request.declined", request, reason)


def _close(actor: User, action: str, request: AccessRequest, reason: str) -> None:
    log(actor, action, request, before={"email": request.email, "note": request.note}, reason=reason)
    if not AccessRequest.objects.filter(pk=request.pk).delete()[0]:
        raise StateError("Another coordinator has answered this request.")


def _grant(actor: User, user: User, kind: str, airport: Airport | None, licensee: Licensee | None) -> Role:
    role, _ = Role.objects.update_or_create(user=user, airport=airport, licensee=licensee, defaults={"kind": kind})
    log_grant(actor, "role.granted", role)
    return role


def log_grant(actor: User, action: str, grant: Role | Invitation, reason: str = "") -> None:
    """Write to the audit log that a role or an invitation was given or withdrawn."""
    title = {"before" if action.endswith("withdrawn") else "after": {"role": grant.title}}
    log(actor, action, grant, airport_id=grant.airport_id, licensee_id=grant.licensee_id, reason=reason, **title)


def _setup_secret() -> str:
    return salted_hmac("afc.first-run", "administrator", algorithm="sha256").hexdigest()[:32]


def setup_path() -> str | None:
    """The secret address where the first administrator is made, while there is no user. Only the server prints it."""
    return None if User.objects.exists() else reverse("setup", args=[_setup_secret()])


def opens_setup(secret: str) -> bool:
    """Whether this secret opens the page that makes the first administrator."""
    return constant_time_compare(secret, _setup_secret()) and not User.objects.exists()


def make_administrator(user: User) -> User:
    if errors := twin_errors(user.username, user.email, user.pk):
        raise InputError(" ".join(errors.values()))
    user.is_superuser = user.is_staff = True
    user.save()
    log(None, "administrator.created", user, after={"username": user.username, "email": user.email})
    return user
