import hashlib
import random
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image, ImageOps

from analysis.attachments.files import clean_name, read_upload
from analysis.attachments.models import Attachment, AttachmentChunk
from sites.models import Event
from sites.roofs.maps.pictures import read_picture
from tests.attachments.made_up import attach, photo
from tests.helpers import api_for, client_for
from tests.proposals.calls import call, events, read
from tests.proposals.steps import QUIET, approve, station, submit

MEGABYTE = 1024 * 1024
SCRIPT = b"<script>alert(1)</script>"


def test_a_file_comes_back_byte_for_byte_and_its_coming_and_going_are_on_the_record(neighbour, coordinator):
    content, c = b"%PDF-" + random.Random(1).randbytes(600_000), station("C")
    file = attach(neighbour, "Licence.pdf", content, station=c.pk, kind="licence", description="Until 2031")
    assert (file["sha256"], file["thumbnail_url"]) == (hashlib.sha256(content).hexdigest(), None)
    assert api_for(coordinator).get(file["content_url"], HTTP_ACCEPT="application/pdf").getvalue() == content
    assert "Until 2031" in client_for(neighbour).get(f"/stations/{c.pk}/").text
    assert read(coordinator, f"attachments/?station={c.pk}")["results"] == [file]
    call(neighbour, "delete", f"attachments/{file['id']}/?reason=Renewed")
    added, removed = events(coordinator, "attachment.added", "attachment.removed")
    assert (added["after"]["file"], removed["before"], removed["reason"]) == ("Licence.pdf", added["after"], "Renewed")
    assert not AttachmentChunk.objects.exists()


def test_a_thumbnail_is_the_right_way_up(neighbour):
    file = attach(neighbour, "roof.jpg", photo(), station=station("C").pk)
    thumbnail = Image.open(BytesIO(api_for(neighbour).get(file["thumbnail_url"]).content))
    red, _, blue = thumbnail.getpixel((150, 10))
    assert (file["kind"], thumbnail.size, blue - red > 200) == ("photo", (160, 320), True)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_is_turned_as_pillow_turns_it(orientation):
    tags, encoded = Image.Exif(), BytesIO()
    tags[ExifTags.Base.Orientation] = orientation
    Image.frombytes("L", (3, 2), bytes(range(6))).save(encoded, "PNG", exif=tags)
    assert read_picture(encoded.getvalue()).tobytes() == ImageOps.exif_transpose(Image.open(encoded)).tobytes()


def test_a_photo_with_an_odd_tag_still_gets_its_thumbnail():
    tags, encoded = Image.Exif(), BytesIO()
    tags[ExifTags.Base.Orientation], tags[ExifTags.Base.Make] = 6, "Maker"
    Image.new("RGB", (40, 20)).save(encoded, "JPEG", exif=tags)
    odd = encoded.getvalue().replace(b"\x01\x0f\x00\x02", b"\x01\x1a\x00\x02")  # text as the resolution
    assert odd != encoded.getvalue()
    assert Image.open(BytesIO(read_upload(SimpleUploadedFile("a.jpg", odd)).thumbnail)).size == (20, 40)


@pytest.mark.parametrize(
    ("name", "content", "sent_as"),
    [
        ("page.html", SCRIPT, "text/html"),
        ("plan.svg", b'<svg xmlns="http://www.w3.org/2000/svg">' + SCRIPT + b"</svg>", "image/svg+xml"),
        ("photo.jpg", b"\xff\xd8\xff" + SCRIPT, "image/jpeg"),
        ("cut.jpg", photo()[:900], "image/jpeg"),
    ],
    ids=["html", "svg", "false-jpeg", "cut-jpeg"],
)
def test_what_is_no_picture_is_only_ever_a_download(neighbour, name, content, sent_as):
    file = attach(neighbour, name, content, sent_as=sent_as, station=station("C").pk)
    for answer in client_for(neighbour).get(f"/attachments/{file['id']}/"), api_for(neighbour).get(file["content_url"]):
        assert answer["Content-Type"] == "application/octet-stream"
        assert answer["Content-Disposition"] == f'attachment; filename="{name}"'
        assert answer["X-Content-Type-Options"] == "nosniff"
        assert answer["Content-Security-Policy"].startswith("sandbox; default-src 'none'")


def test_a_name_stays_text(neighbour):
    assert clean_name("C:\\roof\\a\r\nSet-Cookie: b\u202efdp.exe") == "aSet-Cookie: bfdp.exe"
    assert clean_name("6%22 mast.jpg") == '6" mast.jpg'
    assert (clean_name("x" * 300 + ".pdf"), clean_name(" .. ")) == ("x" * 196 + ".pdf", "file")
    file = attach(neighbour, "<b>é;.txt", b"Text", station=station("C").pk)
    browser = client_for(neighbour)
    header = browser.get(f"/attachments/{file['id']}/")["Content-Disposition"]
    assert header == "attachment; filename*=utf-8''%3Cb%3E%C3%A9%3B.txt"
    assert "<b>é" not in browser.get(f"/stations/{station('C').pk}/").text


def test_20_mb_is_the_limit_and_a_refusal_keeps_the_rest_of_the_form(neighbour):
    pk = station("C").pk
    assert attach(neighbour, "most.bin", bytes(20 * MEGABYTE), station=pk)["size_bytes"] == 20 * MEGABYTE
    assert "20 MB" in attach(neighbour, "far.bin", bytes(22 * MEGABYTE), 413, station=pk)["error"]["message"]
    sizes = {"over.bin": 20 * MEGABYTE + 1, "empty.bin": 0, "small.bin": 1}
    sent = {"file": [SimpleUploadedFile(name, bytes(size)) for name, size in sizes.items()], "description": "Sweep"}
    text = client_for(neighbour).post(f"/attachments/of/station/{pk}/", sent).text
    assert "over.bin is larger than the limit of 20 MB. empty.bin is empty." in text
    assert 'value="Sweep"' in text
    assert list(Attachment.objects.order_by("pk").values_list("name", flat=True)) == ["most.bin", "small.bin"]


def test_only_a_party_attaches_and_a_rival_learns_nothing(airline, neighbour, reader):
    pk, proposal = station("C").pk, submit(airline, QUIET, study=False)
    attach(reader, "a.txt", b"a", 403, station=pk)
    attach(airline, "a.txt", b"a", 400, inspection=proposal.pk)  # not approved, so there is none
    attach(airline, "a.txt", b"a", 400, proposal=proposal.pk, station=pk)
    attach(airline, "a.txt", b"a", 400)
    assert attach(airline, "a.txt", b"a", 400, station=pk) == attach(airline, "a.txt", b"a", 400, station=10**9)
    twice = [attach(neighbour, "Secret.txt", b"a", station=pk) for _ in range(2)]
    assert read(reader, "attachments/")["results"] == twice[:1]
    assert read(airline, "attachments/")["results"] == []
    assert "Secret" not in client_for(airline).get(f"/stations/{pk}/").text


def test_a_drafts_files_reach_the_record_with_its_submission_or_go_with_it(airline, coordinator):
    sent, dropped = (call(airline, "post", "proposals/", airport="EX1", stations=[QUIET], draft=True) for _ in "12")
    for draft in sent, dropped:
        attach(airline, "Quote.pdf", b"%PDF-", proposal=draft["id"])
    assert "Quote.pdf" in client_for(airline).get(f"/proposals/{sent['id']}/edit/").text
    assert not Event.objects.filter(action="attachment.added").exists()
    assert read(coordinator, "attachments/")["results"] == []
    call(airline, "delete", f"proposals/{dropped['id']}/")
    call(airline, "post", f"proposals/{sent['id']}/submit/")
    assert events(coordinator, "proposal.submitted")[0]["after"]["attachments"] == ["Quote.pdf"]
    assert len(read(coordinator, "attachments/")["results"]) == AttachmentChunk.objects.count() == 1


def test_an_applicant_cannot_remove_the_coordinators_file_or_one_that_a_decision_rests_on(airline, coordinator):
    proposal = submit(airline, QUIET)
    before = attach(airline, "a.txt", b"a", proposal=proposal.pk)
    approve(coordinator, proposal)
    theirs, after = (attach(user, "b.txt", b"b", proposal=proposal.pk) for user in (coordinator, airline))
    for user, file, status in (
        (airline, before, 403),
        (airline, theirs, 403),
        (airline, after, 204),
        (coordinator, before, 204),
    ):
        call(user, "delete", f"attachments/{file['id']}/", status)
