import pytest
from django.contrib.auth.models import User

from afc.demo.load import load_demo
from analysis.proposals.models import Clash, Concurrence
from analysis.proposals.services.studies import stale_proposals
from analysis.studies.services import latest_study
from sites.errors import InputError
from sites.models import Airport, Mail, Transmitter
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


def test_the_demo_stays_out_of_an_install_with_real_data(db):
    Airport.objects.create(code="KORD", name="O'Hare", latitude=41.98, longitude=-87.9)
    with pytest.raises(InputError, match="real data"):
        load_demo()
    assert not User.objects.exists()
