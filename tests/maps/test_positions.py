"""Pasted coordinates and map links. The links follow each service's published form, with made-up places."""

import pytest

from sites.errors import InputError
from sites.roofs.maps.positions import read_position
from tests.helpers import client_for

SPOT = (41 + 58 / 60 + 43 / 3600, -(87 + 54 / 60 + 17 / 3600))
LAT, LON = "41.978611", "-87.904722"


@pytest.mark.parametrize(
    "text",
    [
        f"{LAT}, {LON}",
        f"{LAT},{LON}",
        f" ({LAT}\t{LON})\n",
        f"{LAT}\u00a0−87.904722",
        "41,978611; -87,904722",
        "41,978611, -87,904722",
        "41,978611 -87,904722",
        "41.978611° N, 87.904722° W",
        "41°58'43.0\"N 87°54'17.0\"W",
        "41°58′43″N87°54′17″W",
        "N 41 58 43 W 87 54 17",
        "41 58 43, -87 54 17",
        "N41°58.71667' W087°54.28333'",
        "87°54'17\"W 41°58'43\"N",
        "41-58-43.0000N / 087-54-17.0000W",
        f"Lat: {LAT} Long: {LON}",
        f"lng={LON}, lat={LAT}",
        f"https://www.google.com/maps/place/Gate/@41.9,-87.8,17z/data=!3m1!4b1!4m6!8m2!3d{LAT}!4d{LON}!16s",
        f"https://www.google.com/maps/place/Gate/@41.9,-87.8,17z/data=!3d41.5!4d-87.5!3m5!8m2!3d{LAT}!4d{LON}",
        "https://www.google.com/maps/place/41%C2%B058'43.0%22N+87%C2%B054'17.0%22W/@41.9,-87.8,17z",
        f"https://www.google.com/maps/search/?api=1&query={LAT}%2C{LON}",
        f"Our roof: maps.google.com/?q=loc:{LAT},{LON}",
        f"https://maps.apple.com/?ll={LAT},{LON}&q=Dropped%20Pin",
        f"https://maps.apple.com/place?coordinate={LAT}%2C{LON}&name=Marked",
        f"https://www.openstreetmap.org/?mlat={LAT}&mlon={LON}#map=17/41.9/-87.8",
        f"https://www.bing.com/maps?cp=41.9~-87.8&sp=point.{LAT}_{LON}_Roof",
        f"geo:{LAT},{LON},200;u=10",
        f"geo:0,0?q={LAT},{LON}(Roof)",
    ],
)
def test_a_pair_or_a_pin_is_read(text):
    assert read_position(text) == (pytest.approx(SPOT, abs=1e-6), False)


@pytest.mark.parametrize(
    "link",
    [
        f"https://www.google.com/maps/@{LAT},{LON},150m/data=!3m1!1e3",
        f"https://www.openstreetmap.org/#map=19/{LAT}/{LON}&layers=N",
        f"https://www.bing.com/maps?cp={LAT}%7E{LON}&lvl=19",
        f"https://maps.apple.com/frame?center={LAT},{LON}",
    ],
)
def test_a_link_with_no_pin_gives_the_middle_of_its_view_and_says_so(link):
    assert read_position(link) == (pytest.approx(SPOT, abs=1e-6), True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("https://maps.app.goo.gl/AbCd", "shortened"),
        ("osm.org/go/ZUfC", "shortened"),
        ("https://www.google.com/maps/place/Terminal+1", "no coordinates"),
        ("geo:0,0?q=Terminal", "no coordinates"),
        ("https://[maps", "not whole"),
        ("  ", "Paste"),
        ("4" * 4001, "limit"),
        *((text, "cannot be read") for text in (LAT, "41,97", "41 58 43", "41 58.717", "91.5, 10.5", "gate B12")),
    ],
    ids=lambda value: value[:30],
)
def test_what_holds_no_one_position_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_position(text)


def test_a_position_far_from_the_airport_is_refused_with_the_likely_slip(airline):
    def answer(text, **more):
        return client_for(airline).post("/positions/read/", {"text": text, "airport": "EX1", **more}).json()

    assert answer(f"{LAT}, {LON}") == {"latitude": 41.978611, "longitude": -87.904722, "is_view": False}
    assert "swapped" in answer(f"{LON}, {LAT}")["refusal"]
    assert "west and south are negative" in answer(f"{LAT}, 87.904722")["refusal"]
    # A third of a degree of latitude is 23 miles: near enough for a broadcaster's mast, but not for someone on a roof.
    assert "refusal" not in answer(f"42.311944, {LON}")
    assert "about 23 miles from EX1" in answer(f"42.311944, {LON}", from_device="")["refusal"]
