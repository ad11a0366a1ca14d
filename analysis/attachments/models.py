"""An attachment, and its content. Both are in the database, which every web host shares and every backup holds."""

from collections.abc import Iterator
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from analysis.interference.models import InterferenceReport
from analysis.proposals.models import Proposal
from sites.base.prepared import PreparedQuerySet
from sites.models import Transmitter
from sites.people.access import Viewer

SUBJECT_TYPES = ("proposal", "inspection", "station", "interference_report")


class AttachmentQuerySet(PreparedQuerySet["Attachment"]):
    def visible_to(self, user: Viewer) -> Self:
        """Whoever sees the subject in full. A neighbour sees only a station's tag, and so none of its files."""
        proposals = Proposal.objects.visible_to(user)
        return self.filter(
            Q(proposal__in=proposals)
            | Q(inspection__in=proposals)
            | Q(station__in=Transmitter.objects.open_to(user))
            | Q(interference_report__in=InterferenceReport.objects.visible_to(user))
        )


def _has_one_subject() -> Q:
    alone = (Q(**{f"{name}__isnull": name != one for name in SUBJECT_TYPES}) for one in SUBJECT_TYPES)
    return Q(*alone, _connector=Q.OR)


class Attachment(models.Model):
    """A file on one subject. It never changes."""

    class Kind(models.TextChoices):
        PHOTO = "photo"
        LICENCE = "licence"
        QUOTE = "quote"
        DRAWING = "drawing"
        MEASUREMENT = "measurement"
        OTHER = "other"

    proposal = models.ForeignKey(Proposal, models.CASCADE, null=True, related_name="attachments")
    # An inspection goes by its proposal's id, as it does in addresses.
    inspection = models.ForeignKey(Proposal, models.CASCADE, null=True, related_name="inspection_attachments")
    station = models.ForeignKey(Transmitter, models.PROTECT, null=True, related_name="attachments")
    interference_report = models.ForeignKey(InterferenceReport, models.PROTECT, null=True, related_name="attachments")

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=12, choices=Kind)
    description = models.CharField(max_length=300, blank=True)
    media_type = models.CharField(max_length=50)  # read from the content, never taken from the sender
    size_bytes = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    thumbnail = models.BinaryField(default=b"")  # WebP, for a picture
    added_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(auto_now_add=True)
    by_licensee = models.BooleanField()  # a member of the subject's licensee added it

    objects = AttachmentQuerySet.as_manager()

    class Meta:
        constraints = [models.CheckConstraint(name="an_attachment_has_one_subject", condition=_has_one_subject())]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])

    @property
    def is_picture(self) -> bool:
        return self.media_type.startswith("image/")

    def content(self) -> Iterator[bytes]:
        """Yield the file, with one chunk in memory at a time and no cursor held open between them."""
        for number in range(-(-self.size_bytes // AttachmentChunk.SIZE_BYTES)):
            yield bytes(self.chunks.values_list("content", flat=True).get(number=number))


class AttachmentChunk(models.Model):
    """A run of a file's bytes. Small rows let downloads, backups and restores go by without holding whole files."""

    SIZE_BYTES = 256 * 1024  # stored files depend on it

    attachment = models.ForeignKey(Attachment, models.CASCADE, related_name="chunks", db_index=False)
    number = models.PositiveIntegerField()
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["attachment", "number"], name="one_chunk_of_a_number")]

    def __str__(self) -> str:
        return f"Chunk {self.number} of attachment {self.attachment_id}"
