from sites.stations.services.inventory import set_state
from tests.helpers import add_stations, api_for, client_for
from tests.studies.build import BRAVO_B, row, studied, text_of


def part(user, airport, name, prefix=""):
    return client_for(user).get(f"{prefix}/stations/{airport.transmitters.get(name=name).pk}/findings/")


def test_an_owner_reads_its_stations_findings_without_its_neighbours_figures(ex1, coordinator, neighbour):
    studied(ex1, BRAVO_B)
    response = part(neighbour, ex1, "C")
    assert "It suffers 1 conflict and helps cause 0." in text_of(response)
    assert text_of(response).startswith("Conflict Charlie Cargo's crews would be talked over for about 9 seconds")
    assert "Level at C −91.4 dBm" in text_of(response)
    for secret in ("20 W", "1,000 ft", "/studies/"):
        assert secret not in response.content.decode()
    assert "A's carrier, 20 W" in text_of(part(coordinator, ex1, "C"))
    assert "It suffers 2 conflicts and helps cause 3." in text_of(part(coordinator, ex1, "B"))


def test_nobody_else_reads_them(ex1, neighbour, outsider):
    studied(ex1, BRAVO_B)
    for prefix in ("", "/api/v1"):
        assert [part(user, ex1, "A", prefix).status_code for user in (neighbour, outsider)] == [403, 404]


def test_a_station_that_was_not_studied_is_not_called_clear(ex1, coordinator):
    studied(ex1)
    add_stations(ex1, [BRAVO_B])
    assert "It has not been studied yet" in text_of(part(coordinator, ex1, "B"))
    assert "Out of date No conflict was found" in text_of(part(coordinator, ex1, "C"))
    assert (
        api_for(coordinator).get(f"/api/v1/stations/{ex1.transmitters.get(name='B').pk}/findings/").status_code == 409
    )


def test_a_new_owner_of_a_name_does_not_inherit_the_old_stations_findings(ex1, neighbour):
    studied(ex1, BRAVO_B)
    set_state(ex1.transmitters.get(name="B"), "decommissioned", actor=None, reason="Gone.")
    add_stations(ex1, [row("B", "129.000", 4000, licensee="Charlie Cargo")])
    pk = ex1.transmitters.current().get(name="B").pk
    assert "It has not been studied yet" in text_of(client_for(neighbour).get(f"/stations/{pk}/findings/"))
