"""The picture and the background under the maps."""

from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image
from reportlab.graphics.shapes import Drawing

from analysis.reports.sections.ground import Frame, Picture, draw_picture
from sites.errors import FieldErrors, InputError
from sites.models import Event
from sites.roofs.maps.pictures import MAX_BYTES, ground_of, keep_picture, picture_at, place_picture, read_picture
from tests.helpers import client_for
from tests.maps.made_up import lay_picture, picture_file, placing, typed

RED, BLUE, WHITE = (pytest.approx(rgb, abs=12) for rgb in ((255, 0, 0), (0, 0, 255), (255, 255, 255)))


def saved(image, kind="PNG"):
    image.save(file := BytesIO(), kind)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_phones_picture_is_turned_upright_and_loses_its_metadata(ex1, kind):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Artist] = 6, "Someone"  # 6: turn it a quarter clockwise
    kept = Image.open(BytesIO(keep_picture(ex1, "roof", picture_file(kind, exif=exif), actor=None).content))
    assert (kept.format, kept.size, dict(kept.getexif())) == ("WEBP", (200, 400), {})
    assert (kept.getpixel((150, 100)), kept.getpixel((50, 100))) == (RED, BLUE)


def test_a_large_picture_is_scaled_down_and_a_scan_keeps_its_greys():
    assert read_picture(picture_file(size=(8192, 20))).size == (4096, 10)
    assert read_picture(saved(Image.new("I;16", (4, 4), 32896))).getpixel((0, 0)) == 128
    assert read_picture(saved(Image.new("CMYK", (4, 4), (0, 255, 255, 0)), "JPEG")).getpixel((0, 0)) == RED


def test_what_is_no_usable_picture_is_refused_with_the_cause():
    for content, cause in (
        (bytes(MAX_BYTES + 1), "20 MB"),
        (saved(Image.new("1", (10_000, 5_001)))[:100], "10,000 × 5,001 pixels"),  # from its header alone
        (saved(Image.new("1", (14_000, 14_000)))[:100], "50 megapixels"),
        (b"%PDF-1.7", "Export the page"),
        (picture_file("GIF"), "not a PNG"),
        (b"", "not a PNG"),
        (picture_file()[:200], "cut short"),
    ):
        with pytest.raises(InputError, match=cause):
            read_picture(content)


def test_two_points_scale_and_turn_the_picture_in_the_report(ex1):
    lay_picture(ex1)
    stored, drawing = picture_at(ex1), Drawing()
    picture = Picture(bytes(stored.content), *ground_of(ex1.origin, stored.points), 1, "")
    draw_picture(drawing, Frame((0, 0, 100, 100), (10, 10), 0.1), picture)

    def colour_at(east_ft, north_ft):
        return drawing.contents[0].path.getpixel((20 + east_ft // 5, 180 - north_ft // 5))

    spots = ((100, 200), (300, 200), (100, 600), (-50, 200), (500, 200), (100, 850))
    assert [colour_at(*spot) for spot in spots] == [RED, BLUE, BLUE, WHITE, WHITE, WHITE]


def test_points_that_cannot_place_it_are_refused(ex1):
    keep_picture(ex1, "plan.png", picture_file(), actor=None)
    for change, cause in (
        ({"x_2": 5}, "20 px apart"),
        ({"y_2": 201}, "only 200 px high"),
        ({"position_2": typed(ex1, 0, 5)}, "20 ft apart"),
        ({"position_2": "-87.9, 41.98"}, "swapped"),
        ({"x_2": 20, "position_2": typed(ex1, 0, 10_560)}, "40 miles across"),
    ):
        with pytest.raises(FieldErrors, match=cause):
            place_picture(ex1, placing(ex1) | change, actor=None)


def test_a_picture_is_served_once_placed_then_replaced_and_removed(ex1, coordinator, airline, outsider):
    client, url = client_for(coordinator), "/airports/EX1/picture.webp"
    lay_picture(ex1)
    served = client_for(airline).get(url)
    assert (served["Content-Type"], served["Cache-Control"]) == ("image/webp", "private, no-cache")
    assert client_for(airline).get(url, headers={"If-None-Match": served["ETag"]}).status_code == 304
    assert client_for(outsider).get(url).status_code == 404

    def upload(content):
        return client.post("/imports/pictures/EX1/", {"file": SimpleUploadedFile("new.png", content)})

    assert "not a PNG" in upload(b"words").text
    assert picture_at(ex1).points
    upload(picture_file(size=(90, 90)))
    assert (client.get(url).status_code, client_for(airline).get(url).status_code) == (200, 404)
    client.post("/airports/EX1/picture/", {"delete": "", "version": picture_at(ex1).version})
    assert picture_at(ex1) is None
    actions = Event.objects.filter(subject_type="mappicture").order_by("pk").values_list("action", flat=True)
    assert [action.partition(".")[2] for action in actions] == ["created", "changed", "replaced", "deleted"]


def test_the_security_policy_follows_the_background_on_pages_with_a_map(administrator, settings):
    client = client_for(administrator)

    def sources(path="/airports/EX1/gates/new/"):
        policy = client.get(path)["Content-Security-Policy"]
        return set(policy.partition("img-src ")[2].partition(";")[0].split()) - {"'self'", "data:"}

    assert sources() == set()
    for choice, host in (("usgs", "basemap.nationalmap.gov"), ("openstreetmap", "tile.openstreetmap.org")):
        client.post("/map-background/", {"background": choice})
        assert (sources(), sources("/account/")) == ({f"https://{host}"}, set())
    assert "Nothing was saved" in client.post("/map-background/", {"background": "own"}).text
    settings.AFC_TILE_URL = "/tiles/{z}/{x}/{y}"
    client.post("/map-background/", {"background": "none"})
    assert sources() == set()
    assert "/tiles/" not in client.get("/airports/EX1/gates/new/").text
    assert Event.objects.filter(action="map_background.changed").count() == 3
