from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.proposals.services.concurrence import ask_neighbours
from analysis.studies.services import study_airport
from sites.base.memory import forget_all
from sites.models import Airport
from tests.baseline.steps import accept
from tests.helpers import add_stations, client_for, make_user, run_jobs
from tests.studies.build import BRAVO_B, another_airport, failed, finished, propose, row, studied, text_of


def home(user, **query):
    return client_for(user).get("/", query)


def test_airports_come_worst_first(ex1, coordinator, outsider):
    def airport(code):
        return another_airport(code, coordinator)

    studied(ex1, BRAVO_B)
    studied(airport("MANY"), *(row(f"S{n}", f"130.{n * 25:03}", 70 * n) for n in range(4)))
    studied(airport("FINE"), row("S", "130.000", 0))
    studied(airport("WARN"), row("S", "130.000", 0), row("T", "136.900", 150))
    studied(airport("GAPS"), {"name": "Tower", "frequency_mhz": "118.300", "service": "atc"})
    add_stations(airport("TODO"), [row("S", "130.000", 0)])
    airport("BARE")
    studied(broken := airport("OOPS"), row("S", "130.000", 0))
    failed(study_airport(broken))
    response = home(coordinator)
    codes = [one.airport.code for one in response.context["airports"]]
    assert codes == ["OOPS", "MANY", "EX1", "TODO", "GAPS", "WARN", "FINE", "BARE"]
    assert "8 airports, 2 with open conflicts" in text_of(response)
    assert [one.airport.code for one in home(coordinator, q="war").context["airports"]] == ["WARN"]


def test_accepted_conflicts_leave_the_home_pages(ex1, coordinator, neighbour):
    studied(another_airport("TODO", coordinator), row("S", "130.000", 0))
    failed(study_airport(another_airport("OOPS", coordinator)))
    study = studied(ex1, BRAVO_B)
    assert {line.station for _, line in home(coordinator).context["receivers"][:2]} == {"A", "B"}
    assert "Charlie Cargo's crews would be talked over for about 9 seconds" in text_of(home(neighbour))
    accept(coordinator, study, study.findings.conflicts().exclude(victim="D"))
    assert [line.station for _, line in home(coordinator).context["receivers"]] == ["D"]
    assert "1 open conflict 4 accepted D: about 9 seconds an hour" in text_of(home(coordinator))
    assert "talked over" not in text_of(home(neighbour))
    assert "C EX1 129.800 In 1 accepted conflict" in text_of(home(neighbour))
    accept(coordinator, study)
    assert "3 airports, 0 with open conflicts" in text_of(home(coordinator))


def test_waiting_proposals_come_worst_first_and_only_from_ones_airports(ex1, reader, outsider):
    mild, grave = propose(ex1, row("E", "129.000", 5000, licensee="Bravo Airways")), propose(ex1)
    finished(mild.study), finished(grave.study)
    assert list(home(reader).context["submitted"]) == [grave, mild]
    assert "No proposal waits" in text_of(home(outsider))


def test_proposals_that_clash_are_not_passed_off_as_clear(ex1, coordinator):
    for name, mhz, east_ft in (("E", "136.800", 5000), ("F", "136.825", 5070)):
        propose(ex1, row(name, mhz, east_ft, licensee="Bravo Airways"))
    run_jobs()
    assert text_of(home(coordinator)).count("Clashes with another") == 2


def test_an_airline_sees_its_proposals_and_a_neighbour_its_request_to_concur(ex1, airline, neighbour):
    studied(ex1)
    proposal = propose(ex1)
    finished(proposal.study)
    ask_neighbours(proposal, actor=airline)
    ours, theirs = text_of(home(airline)), text_of(home(neighbour))
    assert "B on 131.000 MHz EX1 Submitted 5 conflicts" in ours
    assert "No station of yours is on file" in ours
    assert "A pending station affects yours" in theirs
    assert "C EX1 129.800 No conflict" in theirs
    assert "Bravo" not in theirs


def test_a_licensees_station_is_never_called_clear_on_an_old_study(ex1, neighbour):
    assert "C EX1 129.800 Not studied" in text_of(home(neighbour))
    studied(ex1)
    add_stations(ex1, [BRAVO_B])
    assert "C EX1 129.800 Out of date" in text_of(home(neighbour))
    studied(ex1)
    assert "C EX1 129.800 In 1 conflict" in text_of(home(neighbour))


def test_a_station_in_doubt_is_not_called_free_of_conflict(ex1, airline):
    studied(another_airport("ROOF"), row("P", "120.000", 0, licensee="Bravo Airways"), row("Q", "121.600", 130))
    assert "P ROOF 120.000 In doubt" in text_of(home(airline))


def test_an_empty_install_and_an_account_with_no_role_say_what_to_do(db):
    assert not Airport.objects.exists()
    assert "Add an airport" in text_of(home(make_user("first", administrator=True)))
    assert "Ask your airport's frequency coordinator" in text_of(home(make_user("nobody")))


def test_the_homes_queries_do_not_grow_with_the_airports(ex1, coordinator, airline):
    clients = client_for(coordinator), client_for(airline)

    def queries(*codes):
        for code in codes:
            study = studied(airport := another_airport(code, coordinator), BRAVO_B, row("S", "131.025", 0))
            accept(User.objects.get(pk=coordinator.pk), study, study.findings.filter(rank=1))
            finished(propose(airport, row("E", "129.000", 5000, licensee="Bravo Airways")).study)
        forget_all()
        with CaptureQueriesContext(connection) as captured:
            for client in clients:
                client.get("/")
        return len(captured)

    # Three, since the page reads the studies of the three receivers that it shows.
    assert queries("ONE", "TWO", "TRE") == queries("FOR", "FIV", "SIX")
