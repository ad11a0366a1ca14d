"""The outbox. Mail is stored with the change that causes it and sent later, so a failed send loses nothing."""

import logging
import smtplib
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import models
from django.utils import timezone

from sites.base.db import insert_all
from sites.base.prepared import PreparedManager

logger = logging.getLogger(__name__)
LONGEST_WAIT_MINUTES = 60
MAX_ADDRESS_LENGTH = 254
_LOCAL_BACKENDS = tuple(f"django.core.mail.backends.{name}." for name in ("filebased", "console", "dummy"))


class Delivery(models.Model):
    """What became of a message to one person. It outlasts the message, and holds neither its text nor the address."""

    class Status(models.TextChoices):  # the worst first
        NO_ADDRESS = "no_address", "Not sent: no address on file"
        NO_SERVER = "no_server", "Not sent: no mail server"
        FAILED = "failed", "Failed, to be tried again"
        QUEUED = "queued", "Queued"
        SENT = "sent", "Handed to the mail server"

    about = models.CharField(max_length=60, db_index=True)  # a model's label and a key
    party = models.CharField(max_length=200)  # whom it is for, as a sentence names them
    subject = models.CharField(max_length=300)
    status = models.CharField(max_length=12, choices=Status)
    at = models.DateTimeField(default=timezone.now)

    objects = PreparedManager["Delivery"]()

    class Meta:
        verbose_name_plural = "deliveries"

    def __str__(self) -> str:
        return f"{self.subject} (to {self.party})"


class Mail(models.Model):
    """A message waiting in the outbox. It is deleted once sent, since it may hold an invitation's link."""

    recipient = models.EmailField()
    reply_to = models.EmailField(blank=True)
    subject = models.CharField(max_length=300)
    body = models.TextField()
    delivery = models.ForeignKey(Delivery, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)

    objects = PreparedManager["Mail"]()

    def __str__(self) -> str:
        return f"{self.subject} (to {self.recipient})"


Status = Delivery.Status
_SENTENCES: dict[str, str] = {
    Status.NO_ADDRESS: "No mail went to {}: no address is on file.",
    Status.NO_SERVER: "No mail went to {}: AFC has no mail server.",
    Status.FAILED: "The mail to {} could not be sent. AFC keeps trying.",
    Status.QUEUED: "A mail to {} is queued.",
    Status.SENT: "The mail to {} was handed to the mail server.",
}


class Outcome(NamedTuple):
    """What became of one message to one party: the worst that befell any of its people."""

    party: str
    subject: str
    status: str
    at: datetime

    @property
    def label(self) -> str:
        return str(Status(self.status).label)

    @property
    def sentence(self) -> str:
        return _SENTENCES[self.status].format(self.party)

    @property
    def is_trouble(self) -> bool:
        return self.status not in (Status.QUEUED, Status.SENT)


def has_mail_server() -> bool:
    """Without one, messages are only written to a folder or the log."""
    return not settings.EMAIL_BACKEND.startswith(_LOCAL_BACKENDS)


def absolute_url(path: str) -> str:
    return f"{settings.AFC_BASE_URL}{path}"


def queue_mail(
    recipients: Iterable[str],
    subject: str,
    body: str,
    *,
    reply_to: str = "",
    about: models.Model | None = None,
    party: str = "",
) -> None:
    """Store one message for each recipient, so that none learns of another.

    With `about` and `party`, `outcomes_of` tells what becomes of it. Then no recipients counts as no address.
    """
    one_line, addresses = " ".join(subject.split())[:300], sorted(set(recipients) - {""})
    mails = [Mail(recipient=to, reply_to=reply_to, subject=one_line, body=body) for to in addresses]
    if about is not None:
        status = Status.NO_ADDRESS if not mails else Status.QUEUED if has_mail_server() else Status.NO_SERVER
        fields = {"about": _key(about), "party": party[:200], "subject": one_line, "at": timezone.now()}
        deliveries = [Delivery(status=status, **fields) for _ in range(len(mails) or 1)]
        insert_all(deliveries)  # bulk_create gives no keys on SQLite before 3.35
        for mail, delivery in zip(mails, deliveries, strict=False):
            mail.delivery = delivery
    insert_all(mails)


def outcomes_of(about: models.Model, since: datetime | None = None) -> list[Outcome]:
    """List what became of each message about a thing, the oldest first."""
    deliveries = Delivery.objects.filter(about=_key(about)).order_by("pk")
    statuses: dict[tuple[str, str, datetime], list[str]] = {}
    for one in deliveries.filter(at__gte=since) if since else deliveries:
        statuses.setdefault((one.party, one.subject, one.at), []).append(one.status)
    return [
        Outcome(party, subject, min(its, key=Status.values.index), at) for (party, subject, at), its in statuses.items()
    ]


def outcome_sentences(outcomes: Iterable[Outcome]) -> str:
    """Say what became of some messages, in one sentence for each status."""
    parties: dict[str, dict[str, None]] = {status: {} for status in Status.values}
    for outcome in outcomes:
        parties[outcome.status][outcome.party] = None
    return " ".join(_SENTENCES[status].format(_and(list(names))) for status, names in parties.items() if names)


def _and(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _key(about: models.Model) -> str:
    return f"{about._meta.label_lower}:{about.pk}"


def send_due_mail() -> None:
    """Send what is due, and put off each failure for twice as long as the last."""
    for mail in Mail.objects.filter(due_at__lte=timezone.now()).order_by("due_at")[:100]:
        # Putting off the next try is also the claim, so two sweepers never send one message.
        retry_at = timezone.now() + timedelta(minutes=min(2 ** min(mail.attempts, 10), LONGEST_WAIT_MINUTES))
        if not Mail.objects.filter(pk=mail.pk, attempts=mail.attempts).update(
            attempts=mail.attempts + 1, due_at=retry_at
        ):
            continue
        delivery = Delivery.objects.filter(pk=mail.delivery_id or 0)
        try:
            send_mail(mail.subject, mail.body, mail.reply_to, [mail.recipient])
        except (OSError, ValueError) as error:
            logger.warning("Mail %s was not sent: %s", mail.pk, error)
            Mail.objects.filter(pk=mail.pk).update(last_error=str(error))
            delivery.update(status=Status.FAILED if has_mail_server() else Status.NO_SERVER)
            if not isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError | ValueError):
                return  # the server's fault, not this message's: each further try could wait out a timeout
        else:
            delivery.update(status=Status.SENT if has_mail_server() else Status.NO_SERVER)
            mail.delete()


def send_mail(subject: str, body: str, reply_to: str, recipients: list[str]) -> None:
    EmailMessage(subject, body, to=recipients, reply_to=[reply_to] if reply_to else None).send()
