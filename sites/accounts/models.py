"""Invitations, requests for access, API tokens and links to single sign-on."""

from typing import Self

from django.conf import settings
from django.db import models
from django.utils import timezone

from sites.base.prepared import PreparedQuerySet
from sites.people.access import Viewer, access_of
from sites.people.models import Grant, GrantQuerySet


class Invitation(Grant):
    """A role that waits for its address to make an account."""

    email = models.EmailField()
    digest = models.CharField(max_length=64, unique=True, editable=False)
    invited_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    expires_at = models.DateTimeField()

    objects = GrantQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.email}: {self.title}"


class AccessRequestQuerySet(PreparedQuerySet["AccessRequest"]):
    def visible_to(self, user: Viewer) -> Self:
        return self if access_of(user).is_coordinator else self.none()


class AccessRequest(models.Model):
    """A stranger's request to join. It stands until a coordinator answers, and the audit log keeps the answer."""

    name = models.CharField("your name", max_length=150)
    email = models.EmailField("work e-mail", unique=True)
    organisation = models.CharField("airline or organisation", max_length=200)
    note = models.TextField("airports and purpose", max_length=1000, blank=True)
    asked_at = models.DateTimeField(auto_now_add=True)

    objects = AccessRequestQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.name} of {self.organisation}"


class ApiTokenQuerySet(PreparedQuerySet["ApiToken"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(user_id=user.pk)


class ApiToken(models.Model):
    """A bearer token that acts as its user."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=12, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, editable=False)
    revoked_at = models.DateTimeField(null=True, editable=False)

    objects = ApiTokenQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    @property
    def state(self) -> str:
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "active"


class Identity(models.Model):
    """Ties an account to a person at an OpenID Connect provider."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)
    linked_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name_plural = "identities"
        constraints = [
            models.UniqueConstraint(fields=["issuer", "subject"], name="one_account_for_a_subject"),
            models.UniqueConstraint(fields=["issuer", "user"], name="one_subject_for_an_account"),
        ]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"
