"""Made-up files, and a short way to attach one."""

from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image

from tests.helpers import api_for


def photo():
    """As a phone held upright saves it: on its side, with the sky at the left, and a tag that says to turn it."""
    image, tags, encoded = Image.new("RGB", (800, 400), "gray"), Image.Exif(), BytesIO()
    image.paste("blue", (0, 0, 400, 400))
    tags[ExifTags.Base.Orientation] = 6
    image.save(encoded, "JPEG", exif=tags)
    return encoded.getvalue()


def attach(user, name, content, status=201, sent_as="application/octet-stream", **fields):
    file = SimpleUploadedFile(name, content, sent_as)
    answer = api_for(user).post("/api/v1/attachments/", {"file": file, **fields}, format="multipart")
    assert answer.status_code == status, answer.content
    return answer.json()
