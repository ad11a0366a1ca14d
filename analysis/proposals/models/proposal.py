"""A proposal, its revisions, and the editor's unsent typing."""

from typing import TYPE_CHECKING, Literal, Self

from django.conf import settings
from django.db import models
from django.db.models import Case, OrderBy, Q, When
from django.db.models.functions import Coalesce
from django.urls import reverse

from sites.base.db import one_of
from sites.base.prepared import PreparedManager, PreparedQuerySet, fixed
from sites.base.versions import Versioned
from sites.models import Airport, Licensee
from sites.people.access import Viewer, access_of

if TYPE_CHECKING:
    from analysis.proposals.models.coordination import Concurrence
    from analysis.proposals.models.decisions import Condition, Decision

WAITING = ("submitted", "changes_requested")
Kind = Literal["addition", "change", "removal", "mixed"]
_DONE: dict[Kind, str] = {"addition": "Installed", "change": "Changed", "removal": "Removed", "mixed": "Completed"}


class Side(models.TextChoices):
    """Who writes: a working copy and a comment are the applicant's or the coordinators'."""

    APPLICANT = "applicant"
    COORDINATOR = "coordinator"


class ProposalQuerySet(PreparedQuerySet["Proposal"]):
    def visible_to(self, user: Viewer) -> Self:
        """A draft is seen only by its licensee, and by a coordinator who began it for them."""
        access = access_of(user)
        sent_or_ours = ~Q(state="draft") | Q(licensee__in=access.licensee_ids) | Q(created_by_id=user.pk or 0)
        return self.filter(access.scope(airport="airport", licensee="licensee"), sent_or_ours)

    def for_a_list(self) -> Self:
        """With all that a row of a list shows, and none of the many columns that it does not."""
        own = [field.name for field in Proposal._meta.fields]
        airport, revision = ("code", "inventory_version"), ("stations", "removals", "before")
        study = ("status", "inventory_version", "verdict", "complete", "conflict_count", "conflicts_cut")
        related = {"airport": airport, "licensee": ("name",), "study": study, "revision": revision}
        columns = (f"{name}__{column}" for name, its in related.items() for column in its)
        return self.select_related(*related).only(*own, *columns)

    def waiting(self) -> Self:
        return self.filter(state__in=WAITING)

    def worst_first(self) -> Self:
        """Failed studies, conflicts by their excess, then the rest; among equals, the longest wait."""
        return self.order_by(_urgency(), _greatest_excess_first(), "submitted_at", "pk")


@fixed
def _urgency() -> Case:
    return Case(
        When(study__status="failed", then=0),
        When(study__verdict="conflicts", then=1),
        When(study__verdict="warnings", then=2),
        default=3,
    )


@fixed
def _greatest_excess_first() -> OrderBy:
    """Engine 1.0 gave no excess."""
    return Coalesce("study__worst_excess_db", "study__worst_shortfall_db").desc(nulls_last=True)


class Proposal(Versioned):
    """A licensee's application to add, change or remove stations at one airport."""

    class State(models.TextChoices):
        DRAFT = "draft", "Draft"
        SUBMITTED = "submitted", "Submitted"
        CHANGES_REQUESTED = "changes_requested", "Changes requested"
        APPROVED = "approved", "Approved"
        REJECTED = "rejected", "Rejected"
        WITHDRAWN = "withdrawn", "Withdrawn"
        INSTALLED = "installed", "Installed"
        DECOMMISSIONED = "decommissioned", "Decommissioned"

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="proposals")
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="proposals")
    title = models.CharField(max_length=200)
    is_titled = models.BooleanField(default=False)  # by hand; otherwise the title follows its stations
    state = models.CharField(max_length=20, choices=State, default=State.DRAFT, db_index=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    submitted_at = models.DateTimeField(null=True)
    updated_at = models.DateTimeField(auto_now=True)
    revision = models.ForeignKey("Revision", models.PROTECT, null=True, related_name="+")  # the latest
    study = models.ForeignKey("analysis.Study", models.PROTECT, null=True, related_name="+")  # the latest
    # Who commented last since the state changed. The other side finds it in their inbox.
    last_word = models.CharField(max_length=12, choices=Side, blank=True)
    asks_neighbours = models.BooleanField(default=True)  # whether its latest revision is ready for them

    objects = ProposalQuerySet.as_manager()

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.pk])

    @property
    def state_label(self) -> str:
        """Its state in words that suit what it does: a removal is never "Installed"."""
        is_done = self.state in (self.State.INSTALLED, self.State.DECOMMISSIONED)
        return self.current_revision.label_of(self.state) if is_done else self.get_state_display()

    @property
    def is_waiting(self) -> bool:
        return self.state in WAITING

    @property
    def goes_on_asking(self) -> bool:
        """Whether a revision that AFC works out, as from a plan, is ready for the neighbours without a further word."""
        return self.asks_neighbours and not self.airport.strict_concurrence

    @property
    def is_stale(self) -> bool:
        """It waits, and the airport has changed since its study."""
        study = self.study
        return self.is_waiting and study is not None and study.inventory_version != self.airport.inventory_version

    @property
    def current_revision(self) -> "Revision":
        if self.revision is None:
            raise Revision.DoesNotExist("A draft has no revision.")
        return self.revision

    def concurrences_with_licensees(self) -> models.QuerySet["Concurrence"]:
        return self.concurrences.select_related("licensee")

    def decisions_with_actors(self) -> models.QuerySet["Decision"]:
        return self.decisions.select_related("actor")

    def standing_conditions(self) -> list["Condition"]:
        return [condition for condition in self.conditions.all() if condition.revision_id in (None, self.revision_id)]


class Revision(models.Model):
    """What was asked for at one time. Only `study` ever changes, and the name of a gate or roof that is renamed."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    stations = models.JSONField(default=list)  # station-table rows that are added or changed
    removals = models.JSONField(default=list)  # names of stations
    fittings = models.JSONField(default=list)  # {"station", "filters", "radio"} for other tenants' stations
    before = models.JSONField(default=dict)  # by name, the rows of the changed and removed stations as they stood
    shared_antennas = models.JSONField(default=list)  # those of its antennas that stood already
    notices = models.JSONField(default=list)  # how values were read, as {"field", "message"}
    assumed = models.JSONField(default=dict)  # by station name, the columns that AFC filled in for the applicant
    # By station name, the ids of the other licensees that the plan which was taken up named as paying for its work.
    cost_sharers = models.JSONField(default=dict)
    note = models.TextField(blank=True)
    # How far a remedy may go. None leaves the search its default.
    move_across_ft = models.FloatField(null=True)
    move_up_ft = models.FloatField(null=True)
    least_power_w = models.FloatField(null=True)
    study = models.ForeignKey("analysis.Study", models.PROTECT, null=True, related_name="+")  # its latest
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    objects = PreparedManager["Revision"]()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["proposal", "number"], name="one_revision_of_a_number")]

    def __str__(self) -> str:
        return f"{self.proposal}, revision {self.number}"

    @property
    def kind(self) -> Kind:
        """What it does to the applicant's own stations."""
        kinds: set[Kind] = {"change" if row["name"] in self.before else "addition" for row in self.stations}
        if self.removals:
            kinds.add("removal")
        return kinds.pop() if len(kinds) == 1 else "mixed"

    def label_of(self, state: str) -> str:
        if state == Proposal.State.INSTALLED:
            return _DONE[self.kind]
        if state == Proposal.State.DECOMMISSIONED and self.kind == "removal":
            return "Closed"
        return str(Proposal.State(state).label)


class WorkingCopy(Versioned):
    """What stands in the form, valid or not. Each side has its own, and nobody else reads it."""

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="working_copies")
    side = models.CharField(max_length=12, choices=Side)
    based_on = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="+")
    typed = models.JSONField(default=dict)  # the fields of contents.Contents
    # The open page that saved last, and its count of saves. It may follow its own save before it has the reply.
    page_id = models.CharField(max_length=40, blank=True)
    page_count = models.BigIntegerField(default=0)

    class Meta:
        verbose_name_plural = "working copies"
        constraints = [
            models.UniqueConstraint(fields=["proposal", "side"], name="one_working_copy_a_side"),
            one_of("side", Side.values),
        ]

    def __str__(self) -> str:
        return f"Unsent changes to {self.proposal}"
