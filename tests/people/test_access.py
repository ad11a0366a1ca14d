import pytest

from sites.models import Airport
from sites.people.access import FEW_AIRPORTS
from tests.helpers import make_user


@pytest.mark.parametrize("count", [0, FEW_AIRPORTS, FEW_AIRPORTS + 1])
def test_a_coordinator_of_few_airports_or_many_sees_just_those(db, count):
    airports = Airport.objects.bulk_create(
        Airport(code=f"X{number:03}", name="Made up", latitude=40, longitude=-100) for number in range(count + 2)
    )
    make_user("colleague", coordinates=airports[count:])
    user = make_user("coordinator", coordinates=airports[:count])
    assert list(Airport.objects.visible_to(user)) == airports[:count]
