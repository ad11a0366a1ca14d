from django.db import models
from django.utils import timezone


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
