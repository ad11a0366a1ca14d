from typing import Self

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from sites.base.versions import Versioned
from sites.people.access import Viewer, access_of


class LicenseeQuerySet(models.QuerySet["Licensee"]):
    def visible_to(self, user: Viewer) -> Self:
        """A name and contact are on every antenna tag."""
        return self if access_of(user).has_role else self.none()


class Licensee(Versioned):
    """An organisation that holds licences, with whom to call about interference."""

    name = models.CharField(max_length=200)
    contact_name = models.CharField(max_length=150, blank=True)
    contact_email = models.EmailField(blank=True)
    contact_phone = models.CharField(max_length=40, blank=True)

    objects = LicenseeQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"), name="one_licensee_of_a_name", violation_error_message="That licensee exists already."
            ),
            models.CheckConstraint(name="licensee_has_a_name", condition=~Q(name="")),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def contact(self) -> str:
        return ", ".join(filter(None, [self.contact_name, self.contact_phone, self.contact_email]))
