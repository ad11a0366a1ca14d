import math
from itertools import combinations

import pytest
from django.contrib.auth.models import User

from afc.demo import hub_stations
from afc.demo.buildings import BUILDINGS
from afc.demo.load import load_demo
from analysis.baseline.standing import standing_of
from analysis.proposals.models import Clash, Concurrence
from analysis.proposals.services.studies import stale_proposals
from analysis.rf.inputs import Snapshot
from analysis.rf.study import find_conflicts
from analysis.studies.results.storage import load_outline
from analysis.studies.services import latest_study
from analysis.studies.snapshots import engine_stations
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import InputError
from sites.models import Airport, Mail, Transmitter
from sites.stations.validation import StationContext, clean_station
from tests.helpers import run_jobs


def test_the_demo_loads_once_with_much_to_see_and_gets_new_passwords_at_each_start(db):
    first, stations = load_demo(), Transmitter.objects.count()
    second = load_demo()
    assert list(second) == ["coordinator", "airline", "integrator"]
    assert set(first.values()).isdisjoint(second.values())
    assert User.objects.get(username="airline").check_password(second["airline"])
    assert Transmitter.objects.count() == stations
    assert sorted(Transmitter.objects.filter(airport__code="EX1").values_list("name", flat=True)) == ["A", "C", "D"]

    hub = Airport.objects.get(code="DEMO")
    states = {"draft", "submitted", "changes_requested", "approved", "rejected", "installed"}
    assert set(hub.proposals.values_list("state", flat=True)) == states
    assert {proposal.study.status for proposal in hub.proposals.waiting()} == {"done"}
    assert not stale_proposals().exists()
    assert Clash.objects.current().filter(revision__study__conflict_count=0, other__study__conflict_count=0).exists()
    assert Concurrence.objects.unanswered().filter(licensee__name="Bravo Airways").exists()
    assert not Mail.objects.exists()
    run_jobs()
    since = latest_study(hub).detail.outcome["since"]
    assert min(since["new"], since["cleared"]) > 0

    standing = standing_of(latest_study(hub))
    # The five problems that afc/demo/hub.py plants.
    assert {(conflict.mechanism, conflict.victim) for conflict in standing.open} == {
        *(("co_channel", name) for name in ("Granite operations", "Juniper ramp")),
        *(("transmitter_im", name) for name in ("Charlie dispatch", "Marlin dispatch")),
        ("transmitter_noise", "Osprey arrivals"),
        *((mechanism, "Dune in-range") for mechanism in ("receiver_im", "transmitter_im")),
        ("receiver_im", "Tower monitor"),
    }
    assert len(standing.accepted) >= 3
    assert 1 <= len(load_outline(latest_study(hub)).to_measure) <= 4
    assert {proposal.study.verdict == "conflicts" for proposal in hub.proposals.waiting()} == {True, False}


def test_the_hubs_antennas_stand_on_its_roofs_60_ft_apart():
    spots = [(row["east_ft"], row["north_ft"], row["height_ft"]) for row in hub_stations.rows() if "cable" in row]
    assert len(spots) >= 100
    assert min(math.dist(a[:2], b[:2]) for a, b in combinations(spots, 2)) >= 60
    for east, north, up in spots:
        (roof,) = (one for one in BUILDINGS if one.west_ft < east < one.east_ft and one.south_ft < north < one.north_ft)
        assert 6 <= up - roof.roof_ft <= 12


@pytest.mark.parametrize(("east_ft", "north_ft"), [(-2000, 330), (0, -510), (1000, -510), (2000, 330)])
def test_a_plain_ramp_radio_finds_room_on_a_concourse(east_ft, north_ft):
    new = {"name": "New", "frequency_mhz": "128.900", "power_w": 10, "service": "local", "coverage": "ramp"}
    new |= {"east_ft": east_ft, "north_ft": north_ft, "height_ft": 56, "status": "proposed"}
    catalogue = bundled_catalogue()
    stations = [clean_station(row, StationContext(catalogue)).station for row in (*hub_stations.rows(), new)]
    assert not find_conflicts(Snapshot(stations=engine_stations(stations, catalogue, None)))


def test_the_demo_stays_out_of_an_install_with_real_data(db):
    Airport.objects.create(code="KORD", name="O'Hare", latitude=41.98, longitude=-87.9)
    with pytest.raises(InputError, match="real data"):
        load_demo()
    assert not User.objects.exists()
