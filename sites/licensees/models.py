from typing import Self

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from sites.base.prepared import PreparedManager, PreparedQuerySet
from sites.base.values.text import folded, with_any_accents
from sites.base.versions import Versioned
from sites.people.access import Viewer, access_of


class LicenseeQuerySet(PreparedQuerySet["Licensee"]):
    def visible_to(self, user: Viewer) -> Self:
        """A name and contact are on every antenna tag."""
        return self if access_of(user).has_role else self.none()

    def named(self, name: str) -> "Licensee | None":
        """By its name or one of its other names, without case. SQLite knows the case of ASCII letters only."""
        key = folded(name)
        for names in (self.order_by().values_list("pk", "name"), OtherName.objects.values_list("licensee", "name")):
            if found := [pk for pk, known in names if folded(known) == key]:
                return self.filter(pk=found[0]).first()
        return None


class UnmergedManager(models.Manager["Licensee"]):
    def get_queryset(self) -> models.QuerySet["Licensee"]:
        return super().get_queryset().filter(merged_into=None)


LicenseeManager = UnmergedManager.from_queryset(LicenseeQuerySet)


class Licensee(Versioned):
    """An organisation that holds licences, with whom to call about interference."""

    name = models.CharField(max_length=200)
    contact_name = models.CharField(max_length=150, blank=True)
    contact_email = models.EmailField(blank=True)
    contact_phone = models.CharField(max_length=40, blank=True)
    # A merged licensee's row stays, since the audit log points at it and stored studies bear its name.
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, editable=False, related_name="+")

    objects = LicenseeManager()
    with_merged = LicenseeQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                condition=Q(merged_into=None),
                name="one_licensee_of_a_name",
                violation_error_message="That licensee exists already.",
            ),
            models.CheckConstraint(name="licensee_has_a_name", condition=~Q(name="")),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def contact(self) -> str:
        return ", ".join(filter(None, [self.contact_name, self.contact_phone, self.contact_email]))

    def answers_to(self, name: str) -> bool:
        """Whether this is its name or one of its other names."""
        if folded(name) == folded(self.name):
            return True
        return bool(self.pk) and any(folded(other.name) == folded(name) for other in self.other_names.all())


class OtherName(models.Model):
    """A spelling, an abbreviation or a former name. Wherever a licensee is named, it stands for that licensee."""

    licensee = models.ForeignKey(Licensee, models.CASCADE, related_name="other_names")
    name = models.CharField(max_length=200)

    objects = PreparedManager["OtherName"]()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("name"), name="one_licensee_of_an_other_name")]

    def __str__(self) -> str:
        return self.name


def licensee_name_has(text: str) -> Q:
    """The rows whose licensee has this in its name, whatever the case and accents. Each name is read once."""
    return Q(licensee__in=Licensee.with_merged.filter(name__iregex=with_any_accents(text)).values("pk"))


def known_by(text: str) -> Q:
    """The licensees with this in their name, an other name or their contact's name, whatever the case and accents."""
    pattern = with_any_accents(text)
    others = OtherName.objects.filter(name__iregex=pattern).values("licensee")
    return Q(name__iregex=pattern) | Q(pk__in=others) | Q(contact_name__iregex=pattern)
