"""The public Python names, and programs written against the release. These programs are never brought up to date."""

import dataclasses
import json
import pickle
from pathlib import Path

import pytest

from analysis.rf.equipment import Filter, FittedFilter, Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Antenna, AntennaPair, Criteria, Snapshot, Station
from analysis.rf.isolation import antenna_isolation_db, free_space_loss_db
from analysis.rf.remedies import Limits, apply_plan, find_remedies
from analysis.rf.results import Check, Finding, Source, StudyResult, Term
from analysis.rf.serial import finding_from_json, finding_to_json, snapshot_from_json, snapshot_to_json
from analysis.rf.study import find_conflicts, run_study
from analysis.studies.from_file import snapshot_of_table
from sites.errors import FieldErrors, InputError
from sites.tables.single import read_airport_table
from tests.release.comparing import lost_values, python_breaks
from tests.release.describing import EXAMPLE, python_name
from tests.release.pins import pinned

RELEASED = pinned("interface")["python"]


@pytest.mark.parametrize(("module", "name"), [(module, name) for module in RELEASED for name in RELEASED[module]])
def test_a_public_name_is_used_as_it_was(module, name):
    assert list(python_breaks(RELEASED[module][name], python_name(module, name))) == []


def test_planted_breaks_in_a_named_tuple_are_found():
    old = RELEASED["analysis.rf.results"]["Term"]
    label, value = old["parameters"]["label"], old["parameters"]["value_db"]
    parameters = old["parameters"] | {"label": value, "value_db": label, "unit": label}
    assert list(python_breaks(old, old | {"parameters": parameters, "unpacks_to": "label unit"})) == [
        "unit has become required",
        "label: place was 0, and is 1",
        "value_db: place was 1, and is 0",
        "unpacks_to was 'label value_db assumed subtotal', and is 'label unit'",
    ]


@pytest.fixture
def example():
    return snapshot_of_table(read_airport_table(Path(EXAMPLE).read_bytes()))


def through_json(data):
    return json.loads(json.dumps(data))


def test_a_program_reads_a_study(example):
    result = run_study(example, keep=None, progress=lambda fraction: None)
    at_d = next(one for one in find_conflicts(example) if (one.victim, one.mechanism) == ("D", "transmitter_im"))
    assert at_d.key in {finding.key for finding in result.findings}
    assert dict(at_d.sources) == {"B": 2, "A": -1}
    total_db = sum(value_db for _label, value_db, _assumed, _subtotal in at_d.budget)
    assert total_db == pytest.approx(-82.1, abs=0.05)  # §2.3.1
    assert pickle.loads(pickle.dumps(result)) == result
    assert through_json(dataclasses.asdict(result))["verdict"] == "conflicts"
    for finding in result.findings:
        read = finding_from_json(through_json(finding_to_json(finding)))
        assert (read.key, read.notes) == (finding.key, finding.notes)
        assert read.level_dbm == pytest.approx(finding.level_dbm, abs=0.01)
        assert all(isinstance(text, str) for text in (*finding.notes, *(term.label for term in finding.budget)))


def test_a_program_builds_a_finding():
    finding = Finding(
        mechanism="blocking",
        severity="warning",
        victim="V",
        sources=(Source("S", 1),),
        order=1,
        frequency_hz=130_000_000,
        level_dbm=1.0,
        limit_dbm=0.0,
        shortfall_db=1.0,
        probability=0.05,
        notes=("text",),
        budget=(Term("x", 1.0),),
    )
    data = through_json(finding_to_json(finding))
    assert data["notes"] == ["text"]
    assert finding_from_json(data) in {finding}
    assert finding.budget[0]._replace(value_db=2.0) == ("x", 2.0, False, "")
    checks = (Check(rule="own", station="V", result="pass", message="Fine."),)
    result = StudyResult(verdict="warnings", complete=True, findings=(finding,), checks=checks, notes=("more",))
    assert " ".join(finding.notes + result.notes) == "text more"


def test_a_finding_that_the_release_printed_is_read_and_written_whole():
    for data in pinned("interface")["json"]["study"]["findings"]:
        written = through_json(finding_to_json(finding_from_json(data)))
        assert list(lost_values({key: data[key] for key in data if key != "sentence"}, written)) == []


def test_a_program_builds_an_airport(example):
    notch = Filter(name="Own notch", kind="notch", insertion_loss_db=0.5, rejection_db=((1_000, 20.0), (500_000, 0.0)))
    added = Station(
        name="E",
        frequency_hz=130_450_000,
        power_w=10,
        radio=example.stations[0].radio,
        filters=(FittedFilter(filter=notch),),
        antenna=Antenna(name="Mast", east_ft=0, north_ft=50, height_ft=30),
    )
    pairs = (AntennaPair(antenna_a="Mast", antenna_b="A", isolation_db=30),)
    snapshot = Snapshot(stations=(example.stations[0], added), pairs=pairs, criteria=Criteria(margin_db=3))
    assert snapshot_from_json(through_json(snapshot_to_json(snapshot))) == snapshot
    result = run_study(snapshot)
    assert result.verdict == "conflicts"
    assert "Own notch" in "\n".join(result.notes)  # it is tuned to nothing
    with pytest.raises(StudyError):
        run_study(dataclasses.replace(snapshot, stations=(added, added)))


def test_a_program_finds_and_applies_a_remedy(example):
    isolator = Filter(name="Own isolator", kind="isolator", insertion_loss_db=0.5, reverse_loss_db=30)
    limits = Limits(move_across_ft=500, change_frequency=False, fixed=("A",))
    plan = find_remedies(example, Parts(filters=(isolator,)), limits).plans[0]
    assert plan.clears
    assert "A" not in {measure.station for measure in plan.measures}
    assert find_conflicts(apply_plan(example, plan)) == ()


def test_a_program_works_out_a_path():
    assert free_space_loss_db(5280, 100e6) == pytest.approx(36.6 + 40, abs=0.05)  # §2.2.1, at one mile
    side_by_side_db = antenna_isolation_db(5280, 0, 100e6, gain_a_dbi=0, gain_b_dbi=0, allowance_db=0)
    assert side_by_side_db == pytest.approx(36.6 + 40, abs=0.05)


def test_a_program_catches_bad_input():
    with pytest.raises(InputError, match="Row 2"):
        read_airport_table("name,frequency_mhz,power_w,east_ft,north_ft,height_ft\nA,high,5,0,0,30\n")
    assert FieldErrors({"name": "Missing."}).errors == {"name": ["Missing."]}
