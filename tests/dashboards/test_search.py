import pytest

from tests.helpers import add_stations, api_for, client_for
from tests.studies.build import another_airport, propose, row, text_of


def found(user, text, kind="stations"):
    return [one["name"] for one in api_for(user).get("/api/v1/search/", {"q": text}).json()[kind]]


def test_a_station_is_found_by_frequency_call_sign_or_owner(ex1, coordinator):
    split = row("Split", "136.800", 3000, call_sign="KXY42", rx_frequency_mhz="129.175")
    add_stations(ex1, [split, row("Narrow", "118.010", 5000, service="atc")])
    expected = {
        **{text: ["A"] for text in ("130.4", "130,400", "130.400 MHz", "130400", "alpha", "ex1 130.4", "air alpha")},
        **{text: ["Split"] for text in ("kxy4", "129.17", "136")},
        "118.010": ["Narrow"],
        "129": ["C", "Split"],
        "130.425": [],
        "%": [],
    }
    assert {text: found(coordinator, text) for text in expected} == expected
    assert found(coordinator, "cargo", "licensees") == ["Charlie Cargo"]
    assert found(coordinator, "ex1", "airports") == ["EX1"]


def test_a_search_finds_only_what_the_user_may_see(ex1, coordinator, airline, neighbour):
    add_stations(another_airport("ELSE"), [row("Elsewhere", "130.400", 0)])
    propose(ex1)
    assert found(coordinator, "130.4") == ["A"]
    assert found(airline, "131.000", "proposals") == found(coordinator, "bravo", "proposals") == ["B on 131.000 MHz"]
    assert found(neighbour, "131.000", "proposals") == found(neighbour, "131.000") == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("130.4", "A EX1 130.400 Alpha Air"),
        ("130.403", "is on no channel. The nearest is 130.400"),
        ("<b>\0", "Results for “<b>” Nothing that you may see matches"),
        ("", "Try a frequency"),
    ],
)
def test_the_page_gives_matches_or_says_what_to_try(ex1, coordinator, text, words):
    assert words in text_of(client_for(coordinator).get("/search/", {"q": text}))
