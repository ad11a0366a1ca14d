import pytest
from django.contrib.auth.models import User

from afc.demo.load import load_demo
from analysis.models import Proposal
from sites.errors import InputError
from sites.models import Airport, Transmitter


def test_the_demo_loads_once_and_gets_new_passwords_at_each_start(db):
    first, stations = load_demo(), Transmitter.objects.count()
    second = load_demo()
    assert list(second) == ["coordinator", "airline", "integrator"]
    assert set(first.values()).isdisjoint(second.values())
    assert User.objects.get(username="airline").check_password(second["airline"])
    assert Transmitter.objects.count() == stations
    assert sorted(Transmitter.objects.filter(airport__code="EX1").values_list("name", flat=True)) == ["A", "C", "D"]
    assert len(set(Proposal.objects.filter(airport__code="DEMO").values_list("state", flat=True))) >= 5


def test_the_demo_stays_out_of_an_install_with_real_data(db):
    Airport.objects.create(code="KORD", name="O'Hare", latitude=41.98, longitude=-87.9)
    with pytest.raises(InputError, match="real data"):
        load_demo()
    assert not User.objects.exists()
