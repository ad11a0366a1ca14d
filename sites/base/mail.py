"""The outbox. Mail is stored with the change that causes it and sent later, so a failed send loses nothing."""

import logging
import smtplib
from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import models
from django.utils import timezone

logger = logging.getLogger(__name__)
LONGEST_WAIT_MINUTES = 60


class Mail(models.Model):
    """A message waiting in the outbox. It is deleted once sent, since it may hold an invitation's link."""

    recipient = models.EmailField()
    subject = models.CharField(max_length=300)
    body = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.subject} (to {self.recipient})"


def absolute_url(path: str) -> str:
    return f"{settings.AFC_BASE_URL}{path}"


def queue_mail(recipients: Iterable[str], subject: str, body: str) -> None:
    """Store one message for each recipient, so that none learns of another."""
    one_line = " ".join(subject.split())[:300]
    Mail.objects.bulk_create(Mail(recipient=to, subject=one_line, body=body) for to in sorted(set(recipients) - {""}))


def send_due_mail() -> None:
    """Send what is due, and put off each failure for twice as long as the last."""
    for mail in Mail.objects.filter(due_at__lte=timezone.now()).order_by("due_at")[:100]:
        # Putting off the next try is also the claim, so two sweepers never send one message.
        retry_at = timezone.now() + timedelta(minutes=min(2 ** min(mail.attempts, 10), LONGEST_WAIT_MINUTES))
        if not Mail.objects.filter(pk=mail.pk, attempts=mail.attempts).update(
            attempts=mail.attempts + 1, due_at=retry_at
        ):
            continue
        try:
            send_mail(mail.subject, mail.body, None, [mail.recipient])
        except (OSError, ValueError) as error:
            logger.warning("Mail %s was not sent: %s", mail.pk, error)
            Mail.objects.filter(pk=mail.pk).update(last_error=str(error))
            if not isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError | ValueError):
                return  # the server's fault, not this message's: each further try could wait out a timeout
        else:
            mail.delete()
