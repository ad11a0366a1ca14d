"""Adds and removes attachments."""

import hashlib
from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ObjectDoesNotExist
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from analysis.attachments.files import File, read_upload
from analysis.attachments.models import Attachment, AttachmentChunk
from analysis.attachments.subjects import Subject
from sites.audit.log import log
from sites.base.inputs import read_inputs, read_reason, text
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.people.access import access_of, require

MAX_FILES_PER_SUBJECT = 200
INPUTS = (text("description", "Description", 300, blank=""), text("kind", "Kind", 20, blank=""))


def add_attachment(subject: Subject, upload: object, raw: Mapping[str, object], *, actor: User) -> Attachment:
    """Keep a file with the `description` and `kind` in `raw`. The same file sent twice is kept once."""
    require(subject.may_add(actor), "Only its licensee or a coordinator of this airport may attach a file.")
    values = read_inputs({one.name: raw.get(one.name, "") for one in INPUTS}, INPUTS)
    if values["kind"] not in ("", *Attachment.Kind.values):
        raise FieldErrors({"kind": f"It is one of {', '.join(Attachment.Kind.values)}."})
    if not isinstance(upload, UploadedFile):
        raise FieldErrors({"file": "Choose a file."})
    try:
        file = read_upload(upload)  # before the lock, since a large picture takes a while
    except InputError as error:
        raise FieldErrors({"file": str(error)}) from None
    values["kind"] = values["kind"] or (Attachment.Kind.PHOTO if file.thumbnail else Attachment.Kind.OTHER)
    return _store(
        subject, file, values | {"name": file.name, "sha256": hashlib.sha256(file.content).hexdigest()}, actor
    )


@transaction.atomic
def _store(subject: Subject, file: File, values: dict[str, Any], actor: User) -> Attachment:
    _lock(subject)
    # A phone that loses its signal cannot know whether its file arrived, and sends it again.
    if twin := subject.attachments().filter(**values, added_by=actor).first():
        return twin
    if subject.attachments().count() >= MAX_FILES_PER_SUBJECT:
        raise FieldErrors({"file": f"It has {MAX_FILES_PER_SUBJECT} files already, which is the limit."})
    attachment = Attachment.objects.create(
        **values | {subject.type: subject.owner},
        media_type=file.media_type,
        size_bytes=len(file.content),
        thumbnail=file.thumbnail,
        added_by=actor,
        by_licensee=access_of(actor).speaks_for(subject.licensee_id),
    )
    size = AttachmentChunk.SIZE_BYTES
    for number, start in enumerate(range(0, len(file.content), size)):
        attachment.chunks.create(number=number, content=file.content[start : start + size])
    _log(subject, actor, "attachment.added", after=_logged(attachment, subject))
    return attachment


@transaction.atomic
def remove_attachment(attachment: Attachment, *, actor: User, reason: object = "") -> None:
    """Delete a file for good. The audit log keeps its name and checksum."""
    subject = Subject.of(attachment)
    _lock(subject)
    refusal = subject.removal_refusal(actor, attachment)
    require(not refusal, refusal)
    before, why = _logged(attachment, subject), read_reason(reason)
    if Attachment.objects.filter(pk=attachment.pk).delete()[0]:
        _log(subject, actor, "attachment.removed", before=before, reason=why)


def _lock(subject: Subject) -> None:
    subject.owner.airport.lock()
    try:
        subject.owner.refresh_from_db()
    except ObjectDoesNotExist:
        raise StateError("This draft has been discarded.") from None


def _logged(attachment: Attachment, subject: Subject) -> dict[str, object]:
    told = {name: getattr(attachment, name) for name in ("kind", "description", "size_bytes", "sha256")}
    return {"attachment": attachment.pk, "file": attachment.name, "attached_to": subject.type.replace("_", " "), **told}


def _log(subject: Subject, actor: User, action: str, **details: Any) -> None:
    """A draft is private, so its files enter the audit log when it is submitted."""
    if not subject.is_draft:
        owner = subject.owner
        log(actor, action, owner, airport_id=owner.airport_id, licensee_id=subject.licensee_id, **details)
