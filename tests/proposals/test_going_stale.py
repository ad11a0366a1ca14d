"""Whatever changes what a study would count ends the "clear" of every proposal that waits at the airport."""

import pytest

from tests.helpers import add_stations, run_jobs
from tests.proposals.calls import act, call, shown
from tests.proposals.steps import BESIDE_QUIET, QUIET, approve, install, put_on_air, station, submit

BYSTANDER = QUIET | {"name": "Bystander", "frequency_mhz": "136.900", "east_ft": 0, "north_ft": 9000}
NEW = QUIET | {"name": "New", "east_ft": -9000}
PAIR = {"airport": "EX1", "antenna_a": "C", "antenna_b": "D", "distance_ft": 3000}
WORK = {
    "a new station": {"rows": [NEW]},
    "a change": {"rows": [QUIET | {"east_ft": -9000}]},
    "a removal": {"rows": [], "removals": ["Q"]},
    "a fitting": {"rows": [NEW], "fittings": [{"station": "A", "radio": "Older VHF"}]},
}


@pytest.fixture
def outdates(ex1, coordinator, neighbour):
    """Tells whether an action takes the verdict, and the approval, from a clear proposal of somebody else."""
    add_stations(ex1, [QUIET | {"licensee": "Bravo Airways"}])

    def outdates(action):
        waiting = submit(neighbour, BYSTANDER)
        assert shown(neighbour, waiting)["verdict"] == "clear"
        action()
        if shown(neighbour, waiting)["verdict"] == "clear":
            return False
        assert "has changed" in act(coordinator, waiting, "approve", 409)["error"]["message"]
        return True

    return outdates


def propose(user, rows, **contents):
    return submit(user, *rows, **contents)


@pytest.mark.parametrize("work", WORK)
def test_an_approval_makes_other_studies_stale(outdates, airline, coordinator, work):
    proposal = propose(airline, **WORK[work])
    assert outdates(lambda: approve(coordinator, proposal))


@pytest.mark.parametrize("work", WORK)
def test_withdrawing_an_approval_makes_other_studies_stale(outdates, airline, coordinator, work):
    proposal = approve(coordinator, propose(airline, **WORK[work]))
    assert outdates(lambda: act(airline, proposal, "withdraw", reason="No budget."))


@pytest.mark.parametrize("work", WORK)
def test_a_passed_inspection_makes_other_studies_stale(outdates, airline, coordinator, work):
    proposal = approve(coordinator, propose(airline, **WORK[work]))
    assert outdates(lambda: install(coordinator, proposal))


def test_so_does_the_inspection_of_a_change_that_was_entered_ahead_of_it(outdates, airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET | {"power_w": 6}))
    call(coordinator, "patch", "airports/EX1/stations/Q/", power_w=6)
    assert outdates(lambda: install(coordinator, proposal))


def test_decommissioning_makes_other_studies_stale(outdates, airline, coordinator):
    proposal = put_on_air(coordinator, airline, NEW)
    assert outdates(lambda: act(coordinator, proposal, "decommission", reason="They have left."))


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("post", "stations/", NEW | {"airport": "EX1"}),
        ("patch", "airports/EX1/stations/Q/", {"power_w": 6}),
        ("post", "stations/{station}/decommission/", {"reason": "Gone."}),
        ("patch", "antennas/{antenna}/", {"height_ft": 40}),
        ("patch", "antennas/{antenna}/", {"name": "Mast"}),
        ("post", "pairs/", PAIR | {"antenna_a": "A"}),
        ("patch", "pairs/{pair}/", {"distance_ft": 2900}),
        ("delete", "pairs/{pair}/", {}),
        ("patch", "airports/EX1/", {"latitude": 41.979}),
        ("patch", "airports/EX1/criteria/", {"margin_db": 9}),
        ("patch", "licensees/by-name/Alpha Air/", {"name": "Alpha Lines"}),
        ("patch", "radio-types/by-name/Default VHF/", {"iip3_dbm": 10}),
        ("patch", "filter-types/by-name/Isolator/", {"reverse_loss_db": 30}),
        ("patch", "cable-types/by-name/LMR-400/", {"loss_150_mhz_db_per_100_ft": 1.6}),
    ],
)
def test_an_edit_of_the_inventory_makes_studies_stale(outdates, coordinator, method, path, body):
    call(coordinator, "patch", "airports/EX1/stations/Q/", filters="Isolator", cable="LMR-400", cable_length_ft=50)
    pair, q = call(coordinator, "post", "pairs/", **PAIR)["id"], station("Q")
    path = path.format(station=q.pk, antenna=q.antenna_id, pair=pair)
    assert outdates(lambda: call(coordinator, method, path, **body))


def test_an_import_makes_studies_stale(outdates, coordinator):
    table = "name,frequency_mhz,power_w,east_ft,north_ft,height_ft\nImported,136.7,5,-9000,0,30\n"
    preview = call(coordinator, "post", "imports/", airport="EX1", text=table)
    assert outdates(lambda: call(coordinator, "post", f"imports/{preview['id']}/apply/"))


@pytest.mark.parametrize("verb", ["reject", "request-changes", "withdraw"])
def test_a_decision_that_reserves_nothing_leaves_other_studies_current(outdates, airline, coordinator, verb):
    proposal = submit(airline, NEW)
    assert not outdates(lambda: act(coordinator, proposal, verb, reason="No."))


def test_a_conflict_with_an_approved_change_ends_with_its_withdrawal(outdates, airline, neighbour, coordinator):
    change = approve(coordinator, submit(airline, QUIET | {"east_ft": -9000}))
    beside = submit(neighbour, BESIDE_QUIET | {"east_ft": -9060})
    assert shown(neighbour, beside)["verdict"] == "conflicts"
    act(airline, change, "withdraw", reason="No budget.")
    assert shown(neighbour, beside)["verdict"] is None
    act(neighbour, beside, "restudy")
    run_jobs()
    assert shown(neighbour, beside)["verdict"] == "clear"
