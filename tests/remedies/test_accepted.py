"""A whole airport's plan orders no work for accepted conflicts, unless it is asked to."""

from analysis.baseline.services import open_conflicts
from analysis.remedies.services import default_search
from tests.baseline.steps import accept
from tests.remedies.test_remedies import measures, sought
from tests.studies.build import BRAVO_B, studied


def test_work_is_planned_only_for_what_is_not_accepted(ex1, coordinator):
    study = studied(ex1, BRAVO_B)
    first = default_search(study)
    # §2.3.1: the product at D is made in B, so with the rest accepted nothing is fitted to A.
    for victim in "ABC":
        accept(coordinator, study, open_conflicts(study, victim=victim))
    assert default_search(study) != first
    search = sought(coordinator, study)
    assert {one["station"] for one in measures(search)} == {"B"}
    assert "4 of the 5 conflicts are accepted" in search["result"]["notes"][0]

    accept(coordinator, study)
    search = sought(coordinator, study)
    assert not measures(search) and "every conflict here is accepted" in search["result"]["summary"]
    assert {one["station"] for one in measures(sought(coordinator, study, limits={"include_accepted": True}))} >= {
        *"AB"
    }
