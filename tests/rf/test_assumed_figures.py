"""The assumed figures of coverage and of cautious isolation are an airport's criteria."""

import pytest

from analysis.rf.inputs import Criteria
from analysis.rf.isolation import IsolationMatrices
from analysis.rf.study import run_study
from tests.rf.build import snapshot, station


@pytest.mark.parametrize(
    ("criteria", "limits_dbm"),
    [({}, [-80.1, -90.1]), ({"ramp_loss_db": 25}, [-85.1, -90.1]), ({"flight_loss_db": 13}, [-80.1, -93.1])],
)
def test_a_further_loss_comes_off_the_limit_of_its_coverage(criteria, limits_dbm):
    stations = (station(name, "130.000", role="receiver", coverage=name) for name in ("ramp", "helicopter"))
    result = run_study(snapshot(*stations, criteria=Criteria(**criteria)))
    limits = {one.station: one.limit_dbm for one in result.receivers}
    assert [limits["ramp"], limits["helicopter"]] == pytest.approx(limits_dbm, abs=0.05)


def test_with_no_mast_the_reflection_doubles_the_signal():
    """Two dipoles gain 4.3 dB over free space, and an equal ray in phase 6 dB more."""
    stations = station("A", "130.000"), station("B", "131.000", 30)
    airport = snapshot(*stations, criteria=Criteria(isolation_model="cautious", mast_ft=0))
    assert IsolationMatrices(airport).antenna_db[0, 1] == pytest.approx(33.95 - 4.3 - 6.02, abs=0.05)
