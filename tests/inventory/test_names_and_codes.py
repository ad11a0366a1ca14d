"""Names that differ only in case are one name, and a code that means two airports is asked about."""

import airportsdata
import pytest

from afc.cli import main
from sites.accounts.models import AccessRequest
from sites.accounts.services import admit_request
from sites.airports.lookup import find_airport, typed_airport
from sites.airports.services import create_airport
from sites.errors import InputError
from sites.importing.plan.airports import Airports
from sites.licensees.services import licensees_named
from sites.models import Airport, Licensee
from tests.helpers import api_for, client_for
from tests.proposals.steps import QUIET, submit


@pytest.mark.parametrize(("name", "twin"), [("Aeroméxico", "AEROMÉXICO"), ("İzmir Air", "izmir air")])
def test_no_way_in_makes_a_twin_licensee(administrator, name, twin):
    licensee, api = Licensee.objects.create(name=name), api_for(administrator)
    asking = AccessRequest.objects.create(name="Pat", email="pat@example.com", organisation=twin)
    assert admit_request(administrator, asking, None).licensee == licensee
    assert licensees_named([twin], None, "")[twin.casefold()] == licensee
    assert api.post("/api/v1/licensees/", {"name": twin}).status_code == 400


def test_a_search_finds_a_name_in_any_case(administrator):
    Licensee.objects.create(name="Aeroméxico")
    found = api_for(administrator).get("/api/v1/licensees/", {"q": "MÉX"}).json()["results"]
    assert [one["name"] for one in found] == ["Aeroméxico"]
    assert Licensee.objects.filter(name__iexact="AEROMÉXICO").count() == 1
    assert not Licensee.objects.filter(name__icontains="É%O").exists()


def test_a_search_finds_a_licensee_whatever_its_accents(administrator):
    for name in ("Zéd", "Zed Two", "Widerøe", "İzmir (A.Ş.)", "Аэрофлот"):
        Licensee.objects.create(name=name)
    Licensee.objects.create(name="Polish", contact_name="José").other_names.create(name="Łódź Air")
    expected = {
        **{text: {"Zéd", "Zed Two"} for text in ("zed", "ZÉD", "ze\u0301d")},
        "wideroe": {"Widerøe"},
        "zed  two": {"Zed Two"},
        "izmir (a.s": {"İzmir (A.Ş.)"},
        "аэро": {"Аэрофлот"},
        **{text: {"Polish"} for text in ("lodz", "jose")},
        **{text: set() for text in ("z.d", "[z]", "z*", "\\", "^z", "***", "z{1}", "zad", "é" * 100)},
    }
    for path, key in (("/api/v1/licensees/", "results"), ("/api/v1/search/", "licensees")):
        answers = {text: api_for(administrator).get(path, {"q": text}).json()[key] for text in expected}
        assert {text: {one["name"] for one in found} for text, found in answers.items()} == expected


def test_what_a_licensee_has_is_found_whatever_the_accents_of_its_name(administrator, airline):
    submit(airline, QUIET)
    Licensee.objects.filter(name="Alpha Air").update(name="Zéd")
    Licensee.objects.filter(name="Bravo Airways").update(name="Brävo")

    def found(path, text, key="results"):
        return api_for(administrator).get(f"/api/v1/{path}/", {"q": text}).json()[key]

    assert [one["name"] for one in found("stations", "zed") + found("search", "zed", "stations")] == ["A", "A"]
    assert len(found("proposals", "bravo")) == len(found("search", "bravo", "proposals")) == 1
    roles = client_for(administrator).get("/people/", {"q": "bravo"}).context["page"]
    assert [role.user for role in roles] == [airline]


def test_no_us_iata_code_leads_to_another_airport():
    asked = set()
    for entry in airportsdata.load("IATA").values():
        try:
            assert entry["country"] != "US" or typed_airport(entry["iata"]).code == entry["icao"]
        except InputError as error:
            assert entry["icao"] in str(error)
            asked.add(entry["iata"])
    assert "MNZ" in asked
    assert len(asked) < 40
    assert find_airport("MNZ").code == "KMNZ"  # as the FAA's own lists mean it


def test_such_a_code_works_only_while_one_of_the_two_is_on_file(db):
    for attempt in (lambda: create_airport("mnz", None), lambda: Airports(None).writable("MNZ")):
        with pytest.raises(InputError, match="Write KHEF or KMNZ"):
            attempt()
    manassas = create_airport("KHEF", None)
    assert Airport.objects.with_code("MNZ") == Airports(None).writable("MNZ") == manassas
    create_airport("KMNZ", None)
    assert Airport.objects.with_code("MNZ") is None
    with pytest.raises(InputError, match="Write KHEF or KMNZ"):
        Airports(None).writable("MNZ")


def test_the_command_asks_too_and_takes_the_answer(tmp_path, capsys):
    table = tmp_path / "stations.csv"
    table.write_text("airport,name,frequency_mhz,power_w,latitude,longitude,height_ft\nMNZ,A,130.4,5,38.721,-77.515,30")
    assert main(["study", str(table)]) == 2
    assert "Write KHEF or KMNZ" in capsys.readouterr().err
    assert main(["study", str(table), "--airport", "KHEF"]) == 0
