"""Between the parties: comments, requests to concur, and clashes between pending proposals."""

from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Exists, F, OuterRef
from django.urls import reverse
from django.utils import timezone

from analysis.proposals.models.proposal import WAITING, Proposal, Revision
from sites.base.jobs.models import Job
from sites.base.json_codec import LargeJSONField
from sites.base.prepared import PreparedManager, PreparedQuerySet, fixed
from sites.base.versions import Versioned
from sites.models import Airport, Licensee
from sites.people.access import Viewer, access_of


class Comment(models.Model):
    """A message between the applicant and the coordinators."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="comments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    text = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class ConcurrenceQuerySet(PreparedQuerySet["Concurrence"]):
    def visible_to(self, user: Viewer) -> Self:
        """To the licensee who is asked. The applicant reads the answers on its proposal."""
        return self.filter(access_of(user).scope(airport="proposal__airport", licensee="licensee"))

    def unanswered(self) -> Self:
        return self._pending().filter(asked=True)

    def unasked(self) -> Self:
        """Those that wait for the applicant or a coordinator to be ready."""
        return self._pending().filter(asked=False)

    def _pending(self) -> Self:
        return self.filter(answer=Concurrence.Answer.PENDING, lapsed=False, proposal__state__in=WAITING)


class Concurrence(Versioned):
    """A request to a neighbour. Its own columns say nothing of the applicant, so they can be shown as they are."""

    class Answer(models.TextChoices):
        PENDING = "pending", "Not answered"
        AGREED = "agreed", "Agrees"
        OBJECTED = "objected", "Objects"

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="concurrences")
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="concurrences")
    effects = LargeJSONField(default=list)  # sentences about the licensee's own stations
    heard = LargeJSONField(default=list)  # sentences on what its crews would hear
    cure = LargeJSONField(default=list)  # sentences on the work that is planned for its stations
    # By finding key or fitting, an Extent, to tell when it gets worse. Engine 1.0 left only its shortfall.
    basis = LargeJSONField(default=dict)
    lapsed = models.BooleanField(default=False)  # the latest study no longer touches this licensee
    asked = models.BooleanField(default=True)  # False until the applicant or a coordinator is ready
    asked_at = models.DateTimeField(default=timezone.now)
    written_to = models.BooleanField(default=True)  # it has been asked at some time, so it is told how this ends
    due_on = models.DateField(null=True)  # None until it is asked, and for a request of release 1.0.0
    reminded_at = models.DateTimeField(null=True)
    answer = models.CharField(max_length=10, choices=Answer, default=Answer.PENDING)
    comment = models.TextField(blank=True)
    answered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)
    recorded_by_coordinator = models.BooleanField(default=False)

    objects = ConcurrenceQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["proposal", "licensee"], name="one_request_to_a_licensee")]

    def __str__(self) -> str:
        return f"Request to {self.licensee} to concur"

    def get_absolute_url(self) -> str:
        return reverse("concurrence", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.proposal.is_waiting and not self.lapsed

    @property
    def is_overdue(self) -> bool:
        is_late = self.due_on is not None and self.due_on < timezone.localdate()
        return is_late and self.answer == self.Answer.PENDING and self.is_open

    @property
    def standing(self) -> str:
        """Where it stands, in the words that page, paper, mail and API share."""
        if self.lapsed:
            return "Lapsed"
        if self.answer == self.Answer.PENDING and not self.asked:
            return "Not asked yet" if self.proposal.is_waiting else "Not asked"
        return "Overdue" if self.is_overdue else self.get_answer_display()


class ClashCheck(Job):
    """One run over all the waiting proposals of an airport."""

    runner = "analysis.proposals.tasks"

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="clash_checks")

    objects = PreparedManager["ClashCheck"]()

    def __str__(self) -> str:
        return f"Clash check {self.pk} of {self.airport}"


class ClashQuerySet(PreparedQuerySet["Clash"]):
    def current(self) -> Self:
        return self.filter(
            revision__proposal__revision=F("revision"),
            revision__proposal__state__in=WAITING,
            other__proposal__revision=F("other"),
            other__proposal__state__in=WAITING,
        )


class Clash(models.Model):
    """What goes wrong if two waiting revisions are both approved. Each of the two has its own row."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="clashes")
    other = models.ForeignKey(Revision, models.CASCADE, related_name="+")
    named = models.JSONField()  # sentences for whoever may see both proposals
    unnamed = models.JSONField()  # sentences for the applicant, in which the other is "a pending station"

    objects = ClashQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "clashes"
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Clash of {self.revision}"


@fixed
def has_a_clash() -> Exists:
    """To annotate a query of proposals with."""
    return Exists(Clash.objects.current().filter(revision=OuterRef("revision")))
