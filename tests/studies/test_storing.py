import hashlib
import json
from dataclasses import replace

import pytest
from django.utils import timezone

from analysis.rf.results import Cut, Finding, Source, StudyResult
from analysis.rf.serial import snapshot_to_json
from analysis.rf.study import run_study
from analysis.studies.models import Study, StudyDetail
from analysis.studies.results.comparison import compare_conflicts
from analysis.studies.results.storage import finding_key, load_findings, load_result
from analysis.studies.services import study_airport
from sites.base.memory import forget_all
from sites.stations.services.inventory import set_state
from tests.studies.build import BRAVO_B, another_airport, row, studied


def test_a_stored_result_reads_back_exactly(ex1):
    airport = another_airport("MID", stations=40)
    study = studied(airport, {"name": "Tower", "frequency_mhz": "130.000", "service": "atc"})
    result = run_study(study.snapshot)
    assert len(result.findings) > 500  # more than one pack, and more than one insert
    assert any(finding.level_dbm is None for finding in result.findings)
    assert load_result(study) == result
    assert load_findings(study.findings.filter(rank__in=[100, 101]).order_by("-rank")) == [
        result.findings[100],
        result.findings[99],
    ]


def test_a_study_that_is_not_done_has_no_result_to_read(ex1):
    with pytest.raises(ValueError, match="queued"):
        load_result(study_airport(ex1))


def test_a_study_knows_what_came_got_worse_and_went(ex1):
    assert studied(ex1).detail.outcome["since"] is None

    def figures(study):
        since = study.detail.outcome["since"]
        return since["new"], since["worse"], since["cleared"], since["added"], since["changed"], since["removed"]

    added = studied(ex1, BRAVO_B)
    assert figures(added) == (5, 0, 0, ["B"], [], [])
    assert set(added.findings.filter(change="new").values_list("victim", flat=True)) == {"A", "B", "C", "D"}

    worse = studied(ex1, BRAVO_B | {"im_attenuation_db": 35})  # only the product that is made in B rises
    assert figures(worse) == (0, 1, 0, [], ["B"], [])
    assert worse.findings.get(change="worse").victim == "D"

    set_state(ex1.transmitters.get(name="B"), "decommissioned", actor=None, reason="Gone.")
    assert figures(studied(ex1, row("Far", "120.000", 9000))) == (0, 0, 5, ["Far"], [], ["B"])


def noise(source, shortfall_db):
    figures = {"order": 1, "frequency_hz": 1, "level_dbm": 0, "limit_dbm": 0, "probability": 1}
    names = {"mechanism": "transmitter_noise", "severity": "conflict", "victim": "V", "sources": (Source(source, 1),)}
    return Finding(shortfall_db=shortfall_db, **names, **figures)


@pytest.mark.parametrize("name", ["A", 'Gate "7" \\ north', "Aéroport 東 🛫", "tab\there"])
@pytest.mark.parametrize("mechanism", ["receiver_im", "combined"])
def test_a_findings_key_is_the_hash_that_release_1_0_stored(name, mechanism):
    finding = replace(noise("X", 1), mechanism=mechanism, victim=name, sources=(Source(name, 2), Source("B", -1)))
    assert finding_key(finding) == hashlib.blake2b(json.dumps(finding.key).encode(), digest_size=8).hexdigest()


def test_a_conflict_that_only_crossed_the_cut_is_neither_new_nor_cleared():
    cut = StudyResult(verdict="conflicts", complete=True, findings=(), cuts=(Cut("V", "transmitter_noise"),))
    with_x = replace(cut, findings=(noise("X", 50), noise("A", 40)))
    without_x = replace(cut, findings=(noise("A", 40), noise("B", 30)))
    came, went = compare_conflicts(without_x, with_x), compare_conflicts(with_x, without_x)
    assert (came.new, came.cleared) == ([noise("X", 50)], [])
    assert (went.new, went.cleared) == ([], [noise("X", 50)])


def test_a_snapshot_is_built_once_and_is_never_that_of_another_study_with_its_id(ex1):
    pk = study_airport(ex1).pk
    forget_all()
    first, again = (Study.objects.get(pk=pk).snapshot for _ in range(2))
    assert again is first

    stored = snapshot_to_json(first)  # as after a restore, which gives the id to a later study
    stored["stations"][0]["power_w"] = 3.5
    StudyDetail.objects.filter(pk=pk).update(snapshot=stored, packed_snapshot=None)
    Study.objects.filter(pk=pk).update(queued_at=timezone.now())
    assert [one.stations[0].power_w for one in (first, Study.objects.get(pk=pk).snapshot)] == [20, 3.5]
