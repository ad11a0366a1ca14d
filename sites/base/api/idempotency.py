"""Idempotency-Key: a POST that is sent again gets its first answer, and does its work once."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models, transaction
from django.utils import timezone
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from sites.base.versions import StateError

HEADER = "Idempotency-Key"
KEPT_FOR = timedelta(days=1)
SECRET_FIELDS = ("token", "secret")  # shown once and never stored


class IdempotentRequest(models.Model):
    """The answer to a POST that carried an Idempotency-Key, kept to be given again."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    headers = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_request_of_a_key")]

    def __str__(self) -> str:
        return self.key


@transaction.atomic
def answer_once(handler: Callable[..., Response], request: Request, *args: Any, **kwargs: Any) -> Response:
    """Run the handler for a new key; for a known one, give its stored answer."""
    key = request.headers[HEADER]
    if not 0 < len(key) <= 255 or not key.isprintable():
        raise ValidationError({HEADER: "Give 1 to 255 printable characters."})
    user_id, fingerprint = request.user.pk or 0, _fingerprint(request)
    IdempotentRequest.objects.filter(user_id=user_id, created_at__lt=timezone.now() - KEPT_FOR).delete()
    # A twin request waits at the unique index until this transaction ends, then finds the answer.
    first, is_new = IdempotentRequest.objects.get_or_create(
        user_id=user_id, key=key, defaults={"fingerprint": fingerprint}
    )
    if first.fingerprint != fingerprint:
        raise StateError(f"That {HEADER} was used for a different request.")
    if not is_new:
        return Response(first.body, first.status, headers=first.headers | {"Idempotent-Replayed": "true"})
    response = handler(request, *args, **kwargs)
    if response.status_code >= 400 or not isinstance(response, Response):
        first.delete()
        return response
    first.status, first.body = response.status_code, response.data
    if isinstance(response.data, dict):
        first.body = {name: None if name in SECRET_FIELDS else value for name, value in response.data.items()}
    first.headers = {name: response[name] for name in ("Location", "ETag") if name in response}
    first.save()
    return response


def _fingerprint(request: Request) -> str:
    def file_digest(upload: UploadedFile) -> str:
        digest = hashlib.sha256(upload.read()).hexdigest()
        upload.seek(0)
        return digest

    sent = json.dumps([request.get_full_path(), request.data], sort_keys=True, default=file_digest)
    return hashlib.sha256(sent.encode()).hexdigest()
