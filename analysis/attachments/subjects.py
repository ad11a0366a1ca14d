"""What a file can be attached to, and who may add and remove one there."""

from dataclasses import dataclass
from typing import Self

from django.db.models import QuerySet
from django.urls import reverse

from analysis.attachments.models import SUBJECT_TYPES, Attachment
from analysis.interference.models import InterferenceReport
from analysis.proposals.models import Proposal
from sites.models import Transmitter
from sites.people.access import Viewer, access_of

State = Proposal.State
Owner = Proposal | Transmitter | InterferenceReport


@dataclass(frozen=True)
class Subject:
    """A proposal, a proposal's inspection, a station or an interference report."""

    type: str  # one of SUBJECT_TYPES
    owner: Owner

    @classmethod
    def find(cls, user: Viewer, subject_type: str, pk: int) -> Self | None:
        """Return the subject, if the user sees it in full."""
        proposals = Proposal.objects.visible_to(user)
        seen: dict[str, QuerySet[Owner]] = {
            "proposal": proposals,
            "inspection": proposals.filter(state__in=[State.APPROVED, State.INSTALLED, State.DECOMMISSIONED]),
            "station": Transmitter.objects.open_to(user),
            "interference_report": InterferenceReport.objects.visible_to(user),
        }
        owner = seen[subject_type].filter(pk=pk).first() if subject_type in seen else None
        return cls(subject_type, owner) if owner else None

    @classmethod
    def of(cls, attachment: Attachment) -> Self:
        return next(cls(name, owner) for name in SUBJECT_TYPES if (owner := getattr(attachment, name)))

    def __str__(self) -> str:
        return f"Inspection of {self.owner}" if self.type == "inspection" else str(self.owner)

    @property
    def page_url(self) -> str:
        routes = {"inspection": "proposal-inspection", "interference_report": "interference"}
        return reverse(routes.get(self.type, self.type), args=[self.owner.pk])

    @property
    def attachments_url(self) -> str:
        return reverse("attachments", args=[self.type, self.owner.pk])

    @property
    def licensee_id(self) -> int | None:
        return (self.owner.station if isinstance(self.owner, InterferenceReport) else self.owner).licensee_id

    @property
    def is_draft(self) -> bool:
        return isinstance(self.owner, Proposal) and self.owner.state == State.DRAFT

    def attachments(self) -> QuerySet[Attachment]:
        return Attachment.objects.filter(**{self.type: self.owner}).defer("thumbnail").order_by("pk")

    def may_add(self, user: Viewer) -> bool:
        access = access_of(user)
        return access.coordinates(self.owner.airport_id) or access.speaks_for(self.licensee_id)

    def removal_refusal(self, user: Viewer, attachment: Attachment) -> str:
        """Say why the user may not remove this file. Empty if they may."""
        if access_of(user).coordinates(self.owner.airport_id) or (self.is_draft and self.may_add(user)):
            return ""
        if not (self.may_add(user) and attachment.by_licensee):
            return "Only a coordinator of this airport, or the licensee that added a file, may remove it."
        if self._was_decided_with(attachment):
            return "A decision was made with this file at hand, so only a coordinator may remove it."
        return ""

    def _was_decided_with(self, attachment: Attachment) -> bool:
        if isinstance(self.owner, Proposal):
            decisions = self.owner.decisions.filter(state__in=[State.APPROVED, State.REJECTED, State.INSTALLED])
            return decisions.filter(at__gt=attachment.added_at).exists()
        resolved_at = self.owner.resolved_at if isinstance(self.owner, InterferenceReport) else None
        return resolved_at is not None and resolved_at > attachment.added_at
