"""Access that was taken away after a backup was made. A restore reads it from the database that it replaces."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import DatabaseError, transaction

from sites.accounts.models import ApiToken, Identity, Invitation
from sites.audit.log import log
from sites.audit.models import Event
from sites.audit.webhooks.models import Webhook
from sites.audit.webhooks.services import tell_owner
from sites.base.versions import write_fields
from sites.people.models import Role

REASON = "Kept through a restore."
WEBHOOK_EDITS = ("webhook.changed", "webhook.deleted", "webhook.secret_replaced")


@dataclass
class Revocations:
    """What the replaced database says of who may come in."""

    tokens: dict[str, datetime]  # when each was revoked, by its digest
    users: dict[tuple[int, datetime], dict[str, Any]]  # by key and time of joining, which no other install shares
    sessions: set[str]
    invitations: set[str]
    roles: set[tuple[Any, ...]]
    changed: set[tuple[str, int]]  # the users and roles that the record names after the backup
    webhooks: set[int]  # those that were changed, deleted or given another secret after the backup
    unlinked: list[tuple[int, Any]]  # each user whose link to single sign-on was ended, with its issuer and subject
    is_newer: bool  # than the backup. Only then does a row's absence mean that it was taken away


def _role_key(role: Role) -> tuple[Any, ...]:
    return role.pk, role.user_id, role.kind, role.airport_id, role.licensee_id


def read_revocations(backed_up_at: datetime) -> Revocations | None:
    """None if the database has no such tables. It reads only columns that every release has."""
    later = Event.objects.filter(at__gt=backed_up_at)
    users = User.objects.values("pk", "date_joined", "password", "is_active", "is_superuser")
    try:
        with transaction.atomic():
            return Revocations(
                tokens=dict(ApiToken.objects.exclude(revoked_at=None).values_list("digest", "revoked_at")),  # type: ignore[arg-type,unused-ignore]
                users={(user["pk"], user["date_joined"]): dict(user) for user in users},
                sessions=set(Session.objects.values_list("pk", flat=True)),
                invitations=set(Invitation.objects.values_list("digest", flat=True)),
                roles=set(Role.objects.values_list("pk", "user", "kind", "airport", "licensee")),
                changed=set(later.filter(subject_type__in=("user", "role")).values_list("subject_type", "subject_id")),
                webhooks=set(later.filter(action__in=WEBHOOK_EDITS).values_list("subject_id", flat=True)),
                unlinked=list(later.filter(action="user.unlinked").values_list("subject_id", "before")),
                is_newer=later.exists(),
            )
    except DatabaseError:
        return None


def keep_revocations(revoked: Revocations) -> list[str]:
    """Take the same access away in the restored database, on the record. Returns a line for each thing."""
    kept: list[str] = []

    def note(action: str, thing: Any, words: str, **details: Any) -> None:
        log(None, action, thing, reason=REASON, **details)
        kept.append(f"{thing}: {words}")

    for token in ApiToken.objects.filter(revoked_at=None):
        if token.digest in revoked.tokens:
            token.revoked_at = revoked.tokens[token.digest]
            token.save(update_fields=["revoked_at"])
            note("token.revoked", token, "the token stays revoked")
    users = [(user, now) for user in User.objects.all() if (now := revoked.users.get((user.pk, user.date_joined)))]
    if not users:  # another install's backup
        return kept
    Session.objects.filter(pk__in=set(Session.objects.values_list("pk", flat=True)) - revoked.sessions).delete()
    for user, now in users:
        if ("user", user.pk) not in revoked.changed:
            continue
        for field, fact, words in (("is_active", "active", "disabled"), ("is_superuser", "administrator", "demoted")):
            if getattr(user, field) and not now[field]:
                setattr(user, field, False)
                note("user.changed", user, f"the account stays {words}", before={fact: True}, after={fact: False})
        if user.password != now["password"]:
            user.password = now["password"]
            note("password.changed", user, "the later password stays")
        user.is_staff &= user.is_superuser
        user.save()
    for user_id, link in revoked.unlinked:
        for identity in Identity.objects.filter(user=user_id, issuer=link["issuer"], subject=link["subject"]):
            note("user.unlinked", identity.user, "the link to single sign-on stays ended", before=link)
            identity.delete()
    for webhook in Webhook.objects.filter(pk__in=revoked.webhooks, active=True):
        write_fields(webhook, {"active": False})
        note("webhook.changed", webhook, "the webhook is paused", before={"active": True}, after={"active": False})
        cause = "A backup was restored from before it was last changed, so it has its old address and secret."
        tell_owner(webhook, "is paused", f"{cause} Its events wait until you check it and resume it.")
    grants: list[Role | Invitation] = [
        role
        for role in Role.objects.all()
        if ("role", role.pk) in revoked.changed and _role_key(role) not in revoked.roles
    ]
    if revoked.is_newer:
        grants += [one for one in Invitation.objects.all() if one.digest not in revoked.invitations]
    for grant in grants:
        kind, where = grant._meta.model_name, {"airport_id": grant.airport_id, "licensee_id": grant.licensee_id}
        note(f"{kind}.withdrawn", grant, f"the {kind} stays ended", before={"role": grant.title}, **where)
        grant.delete()
    return kept
