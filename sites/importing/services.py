"""What a user can do with an import. The pages and the API both call these."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from sites.base.jobs.queue import enqueue
from sites.base.jobs.runner import run_job
from sites.base.values.text import printable
from sites.base.versions import Seen, StateError
from sites.errors import InputError
from sites.importing.models import Import
from sites.importing.tasks import refusal
from sites.people.access import access_of, require
from sites.tables import limits

PASTED = "pasted rows"
# A file this small is read while its request waits; one this large must not hold up studies that people wait for.
AT_ONCE_BYTES = 64 * 1024
BATCH_BYTES = limits.MEGABYTE


def require_importer(user: User) -> None:
    require(access_of(user).is_coordinator, "Only a coordinator may import.")


def start_import(actor: User, file_name: str, data: bytes, options: Mapping[str, Any]) -> Import:
    """Keep the file and preview it. Nothing else is written until it is applied."""
    require_importer(actor)
    limits.check_size(len(data))
    Import.objects.abandoned().brief().delete()
    job = Import.objects.create(
        actor=actor,
        file_name=printable(file_name)[:255],
        content=data,
        size_bytes=len(data),
        options=dict(options),
        lane=Import.Lane.BATCH if len(data) > BATCH_BYTES else Import.Lane.INTERACTIVE,
    )
    return _run(job)


def answer(job: Import, options: Mapping[str, Any], seen_version: Seen = None, reason: str | None = None) -> Import:
    """Add to the options, and preview again. An empty answer takes an earlier one back."""
    merged = job.options | dict(options)
    reread = any(
        options.get(key, job.options.get(key, "")) != job.options.get(key, "") for key in ("sheet", "encoding")
    )
    earlier = {} if reread else job.options  # they spoke of another table
    for key in ("columns", "licensees", "dismissed", "confirmed"):
        merged[key] = {subject: text for subject, text in (earlier.get(key, {}) | options.get(key, {})).items() if text}
    merged["corrections"] = _merged_corrections(job, earlier.get("corrections", {}), options.get("corrections", {}))
    merged = {
        key: given for key, given in merged.items() if given or key not in ("dismissed", "confirmed", "corrections")
    }
    return _run_again(
        job, seen_version, options=merged, applying=False, reason=job.reason if reason is None else reason
    )


def _merged_corrections(job: Import, *layers: Mapping[str, Mapping[str, str | None]]) -> dict[str, dict[str, str]]:
    """None takes a cell's correction back. Columns go by their keys, so that no cell is corrected under two names."""
    columns = job.summary.get("columns", [])
    keys = {column[name]: column["key"] for name in ("field", "header") for column in columns[::-1] if column[name]}
    merged: dict[str, dict[str, str | None]] = {}
    for number, texts in (entry for layer in layers for entry in layer.items()):
        merged.setdefault(number, {}).update({keys.get(name, name): text for name, text in texts.items()})
    return {number: {key: text for key, text in texts.items() if text is not None} for number, texts in merged.items()}


def restart(job: Import, seen_version: Seen = None) -> Import:
    """Preview again with no answers, given or remembered, as after one that the file could not be read with."""
    recalled = (job.summary.get("remembered") or {}).get("options", {})
    keys = (job.options.keys() & {"airport", "mends"}) - recalled.keys() if job.stage != "failed" else ()
    kept = {key: job.options[key] for key in keys}
    return _run_again(job, seen_version, options=kept | {"use_remembered": False}, applying=False)


def apply(job: Import, *, leave_out_bad_rows: bool = False, reason: str = "", seen_version: Seen = None) -> Import:
    """Apply what the preview showed. If that no longer holds, nothing is written and the preview is made anew."""
    _require_open(job)
    if job.status == Import.Status.FAILED:
        raise StateError("There is no preview to apply. Preview it again first.")
    if cause := refusal(job.summary, leave_out_bad_rows):
        raise InputError(cause)
    return _run_again(job, seen_version, applying=True, reason=reason)


@transaction.atomic
def discard(job: Import, seen_version: Seen = None) -> None:
    job.claim_version(seen_version)
    _require_open(job)
    job.delete()


def _require_open(job: Import) -> None:
    if job.applied_at:
        raise StateError("This import has been applied already.")
    if job.is_pending:
        raise StateError("This import is still being worked on.")


def _run_again(job: Import, seen_version: Seen, **changes: Any) -> Import:
    with transaction.atomic():
        job.claim_version(seen_version)
        _require_open(job)
        Import.objects.filter(pk=job.pk).update(
            status=Import.Status.QUEUED,
            progress=0,
            error="",
            attempts=0,
            queued_at=timezone.now(),
            sent_at=None,
            finished_at=None,
            **changes,
        )
    return _run(job)


def _run(job: Import) -> Import:
    if job.size_bytes <= AT_ONCE_BYTES:
        run_job(Import, job.pk)
    else:
        enqueue(job)
    return Import.objects.defer("content").get(pk=job.pk)
