"""Any user may ask for a list, so what keeps its rows private is the list itself."""

from sites.models import Airport
from tests.helpers import api_for
from tests.proposals.calls import call, read
from tests.routes.world import FAR, TABLE, make_users, make_world

COORDINATORS = {"administrator", "coordinator"}
OVERSEERS = COORDINATORS | {"reader"}
AT_EX1 = OVERSEERS | {"airline", "neighbour"}
# The airline has proposals, a removal task and an interference report. The neighbour is asked to concur.
READERS = {
    "proposals": OVERSEERS | {"airline"},
    "studies": OVERSEERS | {"airline"},
    "removal-tasks": OVERSEERS | {"airline"},
    "interference-reports": OVERSEERS | {"airline"},
    "concurrences": OVERSEERS | {"neighbour"},
    "pairs": OVERSEERS,
    "imports": COORDINATORS,
    "invitations": COORDINATORS,
    "access-requests": COORDINATORS | {"outsider"},
    "stations": AT_EX1,
    "antennas": AT_EX1,
    "licensees": AT_EX1 | {"outsider"},
    "radio-types": AT_EX1 | {"outsider"},
}


def test_a_list_has_rows_only_for_those_who_may_read_them(ex1):
    users = make_users(ex1)
    make_world(ex1, users)
    readers = {path: {role for role, user in users.items() if read(user, f"{path}/")["results"]} for path in READERS}
    assert readers == READERS


def test_a_station_that_is_off_the_air_is_seen_by_its_owner_and_no_other_licensee(ex1, coordinator, airline, neighbour):
    c = ex1.transmitters.get(name="C")

    def seen_by(user):
        """The status of the station, and of its antenna."""
        api = api_for(user)
        return [api.get(f"/api/v1/{path}/").status_code for path in (f"stations/{c.pk}", f"antennas/{c.antenna_id}")]

    assert (seen_by(neighbour), seen_by(airline)) == ([200, 200], [200, 404])
    call(coordinator, "post", f"stations/{c.pk}/decommission/", reason="Gone.")
    assert (seen_by(neighbour), seen_by(airline)) == ([200, 200], [404, 404])


def test_a_former_owner_does_not_see_an_antenna_that_another_licensee_still_uses(ex1, coordinator, neighbour):
    c = ex1.transmitters.get(name="C")
    sharer = {"name": "S", "licensee": "Alpha Air", "frequency_mhz": "129.000", "role": "receiver", "antenna": "C"}
    call(coordinator, "post", "stations/", airport="EX1", **sharer)
    call(coordinator, "post", f"stations/{c.pk}/decommission/", reason="Gone.")
    call(neighbour, "get", f"antennas/{c.antenna_id}/", 404)


def test_imports_and_study_rounds_are_closed_to_their_maker_once_the_role_is_gone(coordinator):
    paths = [
        f"imports/{call(coordinator, 'post', 'imports/', airport='EX1', text=TABLE)['id']}/",
        f"study-rounds/{call(coordinator, 'post', 'study-rounds/')['id']}/",
    ]
    coordinator.roles.update(kind="read_only")
    assert [api_for(coordinator).get(f"/api/v1/{path}").status_code for path in paths] == [404, 404]


def test_a_search_is_closed_to_whoever_asked_once_the_airport_is(reader):
    search = call(reader, "post", "channel-searches/", airport="EX1", station=FAR | {"name": "Sought"})
    reader.roles.update(airport=Airport.objects.create(code="EX2", name="Made up", latitude=40, longitude=-100))
    call(reader, "get", f"channel-searches/{search['id']}/", 404)
