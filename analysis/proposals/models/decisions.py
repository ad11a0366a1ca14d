"""What a coordinator decides about a proposal, and the figures that they add to it."""

from django.conf import settings
from django.db import models

from analysis.proposals.models.proposal import Proposal, Revision
from sites.base.db import within
from sites.base.prepared import PreparedManager
from sites.models import Airport


class Decision(models.Model):
    """A move to another state. It keeps the study that it rests on from being pruned."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="decisions")
    state = models.CharField(max_length=20, choices=Proposal.State)
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    study = models.ForeignKey("analysis.Study", models.PROTECT, null=True, related_name="decisions")
    reason = models.TextField(blank=True)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    objects = PreparedManager["Decision"]()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.proposal}: {self.state_label}"

    @property
    def state_label(self) -> str:
        return self.revision.label_of(self.state)


class Condition(models.Model):
    """A condition of approval, which the inspection confirms."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="conditions")
    # Set for a remedy plan's measures, which hold only for the revision that carries them.
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="+")
    text = models.TextField()

    objects = PreparedManager["Condition"]()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class Acceptance(models.Model):
    """A finding that was approved over, as bad as it was then."""

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="+", db_index=False)
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="acceptances")
    key = models.CharField(max_length=16)
    severity = models.CharField(max_length=10)
    shortfall_db = models.FloatField(null=True)
    excess_db = models.FloatField(null=True)  # None with no level, and from engine 1.0
    probability = models.FloatField()
    reason = models.TextField()
    accepted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    accepted_at = models.DateTimeField(auto_now_add=True)

    review_on = None  # an approval sets no date

    objects = PreparedManager["Acceptance"]()

    class Meta:
        indexes = [models.Index(fields=["airport", "key"])]

    def __str__(self) -> str:
        return self.reason


class Measurement(models.Model):
    """A surveyed distance or measured isolation for a proposed antenna. It holds while neither antenna moves."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="measurements")
    antenna = models.CharField(max_length=100)
    other_antenna = models.CharField(max_length=100)
    placements = models.JSONField()  # of both, when the figure was entered
    distance_ft = models.FloatField(null=True)
    isolation_db = models.FloatField(null=True)
    isolation_sweep = models.JSONField(default=list, blank=True)
    note = models.CharField(max_length=300, blank=True)
    in_inventory = models.BooleanField(default=False)  # from then on, the pair there is the figure

    objects = PreparedManager["Measurement"]()

    class Meta:
        ordering = ["pk"]
        constraints = [within("distance_ft", 0.1, 1e6), within("isolation_db", 0, 200)]

    def __str__(self) -> str:
        return f"{self.antenna} and {self.other_antenna}"
