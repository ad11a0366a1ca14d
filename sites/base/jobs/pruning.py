"""Deleting finished jobs that nothing rests on."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.db import IntegrityError
from django.db.models import CASCADE, Exists, ForeignObjectRel, Model, OuterRef, QuerySet
from django.utils import timezone

from sites.base.jobs.queue import job_models


def prune_jobs() -> None:
    for model in job_models():
        if model.kept_for is not None:
            expired = model._base_manager.filter(finished_at__lt=timezone.now() - model.kept_for)
            delete_each(model, list(unheld(expired).values_list("pk", flat=True)))


def unheld(rows: QuerySet[Any]) -> QuerySet[Any]:
    """The rows that no other refers to, save those that go with it. A key that is added later holds by default."""
    for relation in rows.model._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel) and relation.on_delete is not CASCADE:
            holders = relation.field.model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            rows = rows.filter(~Exists(holders))
    return rows


def delete_each(model: type[Model], ids: Iterable[int]) -> None:
    """A transaction each, so that no writer waits long."""
    for pk in ids:
        with suppress(IntegrityError):  # something came to rest on it meanwhile, or rests on a part of it
            model._base_manager.filter(pk=pk).delete()
