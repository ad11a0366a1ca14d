"""Roles. An administrator needs none: that is a Django superuser."""

from typing import Any, ClassVar, Self

from django.conf import settings
from django.db import models
from django.db.models import Q

from sites.base.prepared import PreparedQuerySet
from sites.people.access import Viewer, access_of


class Grant(models.Model):
    """A kind of role with the airport or licensee that it is for."""

    class Kind(models.TextChoices):
        COORDINATOR = "coordinator", "Coordinator"
        READ_ONLY = "read_only", "Read-only"
        MEMBER = "member", "Licensee member"

    kind = models.CharField("role", max_length=20, choices=Kind)
    airport = models.ForeignKey("sites.Airport", models.CASCADE, null=True, blank=True, related_name="%(class)ss")
    licensee = models.ForeignKey("sites.Licensee", models.CASCADE, null=True, blank=True, related_name="%(class)ss")

    class Meta:
        abstract = True
        constraints: ClassVar[list[models.BaseConstraint]] = [
            models.CheckConstraint(
                name="%(class)s_has_its_subject",
                condition=Q(kind="member", licensee__isnull=False, airport__isnull=True)
                | Q(kind__in=["coordinator", "read_only"], airport__isnull=False, licensee__isnull=True),
                violation_error_message="A member needs a licensee, and the other roles an airport.",
            )
        ]

    @property
    def title(self) -> str:
        return f"{self.get_kind_display()} of {self.licensee or self.airport}"


class GrantQuerySet(PreparedQuerySet[Any]):
    def visible_to(self, user: Viewer) -> Self:
        """A coordinator manages the members of licensees and the roles at their own airports."""
        access = access_of(user)
        if access.is_administrator:
            return self
        if not access.is_coordinator:
            return self.none()
        return self.filter(Q(kind="member") | Q(airport__in=access.coordinated_airport_ids))


class Role(Grant):
    """A user's role at one airport, or with one licensee."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="roles")

    objects = GrantQuerySet.as_manager()

    class Meta(Grant.Meta):
        constraints = [
            *Grant.Meta.constraints,
            models.UniqueConstraint(fields=["user", "airport"], name="one_role_at_an_airport"),
            models.UniqueConstraint(fields=["user", "licensee"], name="one_role_with_a_licensee"),
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.title}"
