"""Reads an uploaded file, and sends a stored one so that no browser runs it."""

import re
from io import BytesIO
from pathlib import PurePosixPath
from typing import NamedTuple

from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from analysis.attachments.models import Attachment
from sites.errors import InputError
from sites.roofs.maps.pictures import read_picture

MAX_MEGABYTES = 20
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
MAX_NAME_LENGTH = 200
THUMBNAIL_SIDE_PX = 320
_PICTURE_TYPES = {b"\xff\xd8": "image/jpeg", b"\x89P": "image/png", b"RI": "image/webp"}


class File(NamedTuple):
    """An upload that can be kept."""

    name: str
    content: bytes
    media_type: str
    thumbnail: bytes = b""


def read_upload(upload: UploadedFile) -> File:
    """Read a file of any type. It counts as a picture only if it decodes as a JPEG, PNG or WebP."""
    name = clean_name(upload.name or "")
    if (upload.size or 0) > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_MEGABYTES} MB.")
    content = upload.read()
    if not content:
        raise InputError(f"{name} is empty.")
    try:
        picture, thumbnail = read_picture(content, THUMBNAIL_SIDE_PX), BytesIO()
    except InputError:
        return File(name, content, "application/pdf" if content.startswith(b"%PDF-") else "application/octet-stream")
    picture.save(thumbnail, "WEBP", quality=75)
    return File(name, content, _PICTURE_TYPES[content[:2]], thumbnail.getvalue())


def clean_name(sent: str) -> str:
    """Drop a name's folders and unprintable characters, such as those that reverse text. A cut keeps its ending."""
    sent = sent.replace("%22", '"')  # as a browser sends a quotation mark
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", sent)[-1])).strip(" .") or "file"
    ending = PurePosixPath(name).suffix[:20]
    return name if len(name) <= MAX_NAME_LENGTH else name[: MAX_NAME_LENGTH - len(ending)] + ending


def content_response(attachment: Attachment) -> HttpResponseBase:
    """Show a picture, and offer anything else as a download."""
    response = StreamingHttpResponse(attachment.content(), content_type=attachment.media_type)
    response["Content-Length"] = attachment.size_bytes
    response["Content-Disposition"] = str(content_disposition_header(not attachment.is_picture, attachment.name))
    return _guarded(response)


def thumbnail_response(attachment: Attachment) -> HttpResponseBase:
    if not attachment.is_picture:
        raise Http404
    return _guarded(HttpResponse(bytes(attachment.thumbnail), content_type="image/webp"))


def _guarded(response: HttpResponseBase) -> HttpResponseBase:
    # A browser lays a lone picture out with inline styles of its own.
    response["Content-Security-Policy"] = "sandbox; default-src 'none'; style-src 'unsafe-inline'"
    response["X-Content-Type-Options"] = "nosniff"
    response["Cross-Origin-Resource-Policy"] = "same-origin"
    response["Cache-Control"] = "private, no-cache"
    return response
